"""The package installs outside the checkout, and the README's example runs there."""

import re
import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]

FIGURE = """
import sys
from assign import display
assert display.__file__.startswith(sys.prefix)
display.explore(
    lambda x: display.Frame(display.panel(x)[0]), alt="A title.", x=display.Slider("X", "ab")
)
"""


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_readme_example_runs_in_a_fresh_environment(route, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("ASSIGN_STATIC", "1")

    def run(*command):
        subprocess.run(command, cwd=tmp_path, check=True)

    if route == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", ROOT)
        (source,) = tmp_path.glob("*.whl")
    else:
        source = f"git+{ROOT.as_uri()}"
    venv.create(tmp_path / "env", with_pip=True)
    python = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    run(python, "-m", "pip", "install", "-q", "--no-compile", source)

    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    example = "\n".join(re.findall(r"```(?:python|pycon)\n(.*?)```", readme, re.DOTALL))
    assert "assign" in example
    (tmp_path / "example.py").write_text(example, encoding="utf-8")
    run(python, *(["-m", "doctest"] if ">>>" in example else []), "example.py")
    run(python, "-c", FIGURE)
