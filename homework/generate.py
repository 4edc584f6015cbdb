"""Make each problem set's student version, solutions and autograder from its master notebook."""

import argparse
import contextlib
import shutil
import sys
import tempfile
from importlib.metadata import requires
from importlib.util import find_spec
from pathlib import Path

if find_spec("otter") is None or find_spec("ipykernel") is None:
    sys.exit('Otter-Grader or its kernel is missing. Install both with: pip install ".[homework]"')

import assign
import nbformat
import otter.api
import otter.assign

import masters
import variants
from masters import HERE, SETS

PUBLISHED = HERE.parent / "chapters" / "homework"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}

# In the notebook itself, so that a term's own version also runs in the site's JupyterLite.
IN_A_BROWSER = """import sys

if sys.platform == "emscripten":  # In a browser, fetch the book's package.
    import piplite

    await piplite.install("assign-book")

"""

CONFIG = """# ASSIGNMENT CONFIG
name: {name}
generate:
  show_hidden: true
  force_public_test_summary: true
init_cell: false
export_cell: false
run_tests: false
tests:
  ok_format: false
autograder_files: [assign, assign_organiser, cases.py, marking.py, model.py]
requirements: {requirements}
"""


class FallsShort(Exception):
    """The model answers do not earn full marks, or do not run."""


def otter_assign(master: masters.Master, target: Path) -> None:
    """The autograder carries the package, since no package index has it."""
    needs = [line for line in requires("assign-book") or () if "extra ==" not in line]
    config = nbformat.v4.new_raw_cell(CONFIG.format(name=master.name, requirements=needs))
    notebook = nbformat.v4.new_notebook(cells=[config, *master.for_otter()])
    notebook.metadata.kernelspec = KERNEL
    notebook.metadata.language_info = {"name": "python"}  # JupyterLite picks its kernel by this.
    with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stdout(sys.stderr):
        source = Path(scratch).resolve()
        unwanted = shutil.ignore_patterns("__pycache__", "chapters")
        for name in ("assign", "assign_organiser"):
            shutil.copytree(Path(assign.__file__).parents[1] / name, source / name, ignore=unwanted)
        for name in ("cases.py", "marking.py"):
            shutil.copy(HERE / name, source)
        (source / "model.py").write_text(master.model_source(), encoding="utf-8")
        nbformat.write(notebook, source / f"{master.name}.ipynb")
        otter.assign.main(str(source / f"{master.name}.ipynb"), str(source / "made"))
        for kind in ("student", "autograder"):
            (target / kind).mkdir()
            for path in [*source.glob(f"made/{kind}/*.ipynb"), *source.glob(f"made/{kind}/*.zip")]:
                shutil.copy(path, target / kind)


def tidied(path: Path, master: masters.Master) -> nbformat.NotebookNode:
    notebook = nbformat.read(path, as_version=4)
    # Otter adds a cell for each public test. The self-checks do that job, and need no Otter.
    notebook.cells = [
        c for c in notebook.cells if c.source.strip() and not c.source.startswith("grader.check")
    ]
    for k, cell in enumerate(notebook.cells):
        cell.id = f"{master.name}-{k}"
        # Otter would test a question at this cell, and miss a function defined further down.
        cell.metadata.pop("otter", None)
    notebook.metadata.otter = {"assignment_name": master.name}
    notebook.metadata.variant = variants.label(master.seed)
    return notebook


def write_versions(master: masters.Master, folder: Path) -> None:
    otter_assign(master, folder)
    blank, solutions = (
        folder / kind / f"{master.name}.ipynb" for kind in ("student", "autograder")
    )
    student = tidied(blank, master)
    imports = next(cell for cell in student.cells if cell.cell_type == "code")
    imports.source = IN_A_BROWSER + imports.source
    for cell in student.cells:
        if cell.source.startswith(masters.CHECK):
            cell.metadata.tags = ["otter_ignore"]  # Gradescope need not run the self-checks.
    nbformat.write(student, blank.with_name(master.student_file))
    blank.unlink()
    nbformat.write(tidied(solutions, master), solutions)


def run_model(path: Path, autograder: Path) -> None:
    """Have Otter grade the solutions, as Gradescope would, and keep their outputs."""
    results = otter.api.grade_submission(str(path), str(autograder), quiet=True)
    if results.has_catastrophic_failure():
        raise FallsShort(f"The model answers of {path.stem} did not run to the end.")
    notebook = nbformat.read(path, as_version=4)
    ran = {cell.id: cell for cell in results.notebook.cells}
    faults = [test.summary() for test in results.results.values() if not test.passed_all]
    for count, cell in enumerate((c for c in notebook.cells if c.cell_type == "code"), 1):
        cell.outputs, cell.execution_count = ran[cell.id].outputs, count
        faults += [f"{out.ename}: {out.evalue}" for out in cell.outputs if "ename" in out]
        faults += [out.text for out in cell.outputs if "NOT YET" in out.get("text", "")]
    if faults:
        raise FallsShort("\n".join([f"The model answers of {path.stem} fall short.", *faults]))
    nbformat.write(notebook, path)


def generate(name: str, folder: Path, variant: str | None = None) -> Path:
    """Write `folder/name/student` and `folder/name/autograder`, and give the autograder's zip.

    Nothing is written unless the model answers earn full marks.
    """
    master, target = masters.read(name, variant), folder.resolve() / name
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch)
        write_versions(master, draft)
        run_model(draft / "autograder" / f"{name}.ipynb", next(draft.glob("autograder/*.zip")))
        for kind in ("student", "autograder"):
            shutil.rmtree(target / kind, ignore_errors=True)
            shutil.copytree(draft / kind, target / kind)
    return next(target.glob("autograder/*.zip"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=HERE.parent / "_build" / "homework")
    parser.add_argument("--set", choices=SETS, action="append", help="only this (default: all)")
    version = parser.add_mutually_exclusive_group()
    version.add_argument("--variant", metavar="SEED", help="any text: make a term's own version")
    version.add_argument(
        "--publish", action="store_true", help="also renew the book's copies, in chapters/homework"
    )
    options = parser.parse_args()
    for name in options.set or SETS:
        try:
            made = generate(name, options.folder, options.variant).parents[1]
        except (FallsShort, ValueError) as error:
            sys.exit(str(error))
        if options.publish:
            shutil.copytree(made / "student", PUBLISHED, dirs_exist_ok=True)
        print(made)


if __name__ == "__main__":
    main()
