"""Each problem set opens from the Homework page, and checks itself with nothing installed."""

import json
import re
from pathlib import Path

import masters
import pytest
from lab import run

SITE = Path(__file__).parents[2] / "_build" / "html"

LOAD = """async path => {
    const file = await jupyterapp.serviceManager.contents.get(path, {content: true});
    jupyterapp.shell.currentWidget.model.fromJSON(file.content);
}"""
ANSWER = """answers => {
    const cells = jupyterapp.shell.currentWidget.content.widgets.map(cell => cell.model);
    cells.filter(cell => cell.type === 'code' && cell.sharedModel.source.endsWith('...'))
        .forEach((cell, k) => { cell.sharedModel.source = answers[k] ?? ''; });
}"""
EXPLORE = """source => {
    const notebook = jupyterapp.shell.currentWidget.model.sharedModel;
    notebook.insertCell(notebook.cells.length - 2, {cell_type: 'code', source});
}"""


def test_every_set_checks_itself_in_the_browser(stay):
    if not (SITE / "lite" / "static" / "pyodide").is_dir():
        pytest.skip("THE HOMEWORK WAS NOT RUN IN THE BROWSER: build with PYODIDE_DIST set.")
    page = stay(SITE.parent, "html/chapters/homework.html")
    links = page.locator("article a").evaluate_all(
        "links => links.map(a => a.getAttribute('href'))"
    )
    page.get_by_role("link", name="Open set 1").click()
    printed = page.locator(".jp-OutputArea [data-mime-type$='stdout']")
    run(page, "notebook:run-all-cells")
    blank = "".join(printed.all_text_contents())
    assert "NOT YET" in blank and "Passed" not in blank

    for master in map(masters.read, masters.SETS):  # One kernel serves them all.
        path = f"homework/{master.student_file}"
        assert {f"../{path}", f"../lite/lab/index.html?path={path}"} <= set(links)
        assert json.loads((SITE / path).read_bytes())["cells"]
        page.evaluate(LOAD, path)
        graded = [q for q in master.questions if not q.by_hand]
        page.evaluate(ANSWER, ["\n".join(cell.source for cell in q.solution) for q in graded])
        run(page, "notebook:run-all-cells")
        lines = "".join(printed.all_text_contents()).splitlines()
        *checks, _ = filter(None, lines)
        assert [re.sub(r" \(\d marks?\)$", "", line) for line in checks] == [
            *(f"Passed: {kind}" for test in master.tests().values() for kind in test.marks),
            *(f"Passed: question {q[1:]}, `{test.name}`" for q, test in master.tests().items()),
        ]

    page.evaluate(EXPLORE, "difference = 3")
    run(page, "notebook:run-all-cells")
    said = "".join(printed.all_text_contents())
    assert "`difference` has been overwritten" in said and "last set by: difference = 3" in said
