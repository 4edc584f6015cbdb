"""Build JupyterLite, with the chapters and the package's wheel, into a folder of the site."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import inputs
import nbformat

from assign._book.edition import write_edition

ROOT = Path(__file__).resolve().parents[1]
SCRIPT = Path(__file__).with_name("lite.js")
KERNEL = "@jupyterlite/pyodide-kernel-extension:kernel"

#: What the package needs and Pyodide lacks. The site serves these, so no package index is asked.
WHEELS = (
    *("anywidget", "comm", "ipywidgets", "jupyterlab_widgets", "psygnal", "typing_extensions"),
    *("defusedxml", "et_xmlfile", "openpyxl"),
)

#: The one version that the tests run and the published site loads, in JupyterLite and the playground.
PYODIDE_VERSION = "314.0.3"
PYODIDE_CDN = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE_VERSION}/full/"

SETUP = """# To start, choose Run > Run All Cells. This cell fetches the book's package,
# which takes a minute or so the first time.
import sys

if sys.platform == "emscripten":
    import piplite

    await piplite.install("assign-book")"""


def run(*arguments: str | Path, folder: Path) -> None:
    done = subprocess.run(
        [sys.executable, "-m", *arguments], cwd=folder, capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(f"{arguments[0]} failed:\n{done.stdout}{done.stderr}")


def gather_wheels(folder: Path) -> Path:
    """Put the wheels in a folder, and give the package's own."""
    pins = [f"{name}=={version(name)}" for name in WHEELS]
    cache = ROOT / "_build" / "wheels"
    if not (cache / "pins").is_file() or (cache / "pins").read_text().split() != pins:
        shutil.rmtree(cache, ignore_errors=True)
        pure = ["--only-binary=:all:", "--platform=any"]
        run("pip", "download", "--no-deps", *pure, "-d", cache, *pins, folder=ROOT)
        (cache / "pins").write_text("\n".join(pins))
    shutil.copytree(cache, folder, ignore=shutil.ignore_patterns("pins"))
    run("hatchling", "build", "-t", "wheel", "-d", folder, folder=ROOT)
    return next(folder.glob("assign_book-*.whl"))


def gather_chapters(folder: Path) -> None:
    """The reader's edition, with a first cell that installs the package wherever there is code."""
    write_edition(ROOT / "chapters", folder)
    for path in folder.glob("*.ipynb"):
        notebook = nbformat.read(path, as_version=4)
        if any(cell.cell_type == "code" for cell in notebook.cells):
            notebook.cells.insert(0, nbformat.v4.new_code_cell(SETUP, id="setup"))
        notebook.metadata.kernelspec = {
            "name": "python",
            "display_name": "Python (Pyodide)",
            "language": "python",
        }
        nbformat.write(notebook, path)


def gather_pyodide(local: Path, folder: Path) -> None:
    if not (local / "pyodide-lock.json").is_file():
        raise FileNotFoundError(f"PYODIDE_DIST is {local}, which has no pyodide-lock.json")
    if f'"{PYODIDE_VERSION}"' not in (local / "pyodide.mjs").read_text(encoding="utf-8"):
        raise ValueError(
            f"PYODIDE_DIST is {local}, which is not Pyodide {PYODIDE_VERSION}. To move the site "
            "and its tests to another version, change PYODIDE_VERSION in tools/lite.py."
        )
    shutil.copytree(local, folder, ignore=shutil.ignore_patterns("pyodide-lock.json"))
    # A partial copy must not offer a package that it lacks and the site's own index has.
    lock = json.loads((local / "pyodide-lock.json").read_bytes())
    for name in (wheel.replace("_", "-") for wheel in WHEELS):
        if name in lock["packages"] and not (local / lock["packages"][name]["file_name"]).exists():
            del lock["packages"][name]
    (folder / "pyodide-lock.json").write_text(json.dumps(lock))


def add_script(page: Path) -> None:
    before, end, after = page.read_text(encoding="utf-8").rpartition("</body>")
    if not end:
        raise ValueError(f"{page} has no </body>, before which {SCRIPT.name} should go")
    script = f'<script type="module">{SCRIPT.read_text(encoding="utf-8")}</script>'
    page.write_text(before + script + end + after, encoding="utf-8")


def key() -> str:
    """A digest of all that goes into the application and the wheel."""
    names = ("chapters", "_toc.yml", "pyproject.toml", "README.md", "LICENSE")
    local = os.environ.get("PYODIDE_DIST")
    return inputs.digest(
        inputs.contents(Path(__file__), SCRIPT, *(ROOT / name for name in names)),
        inputs.package(),
        local and inputs.listing(Path(local)),
    )


def build(output: Path) -> Path:
    """Write the application to `output`, and give the path of the wheel in it."""
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch)
        wheel = gather_wheels(source / "pypi")
        gather_chapters(source / "files")
        kernel: dict[str, object] = {"disablePyPIFallback": True}
        if local := os.environ.get("PYODIDE_DIST"):
            gather_pyodide(Path(local), source / "static" / "pyodide")
        else:
            kernel["pyodideUrl"] = f"{PYODIDE_CDN}pyodide.mjs"
        settings = {
            "appName": "Fair Assignment by Lottery",
            "exposeAppInBrowser": True,
            "assignPlaygroundUrl": "./../chapters/playground.html",
            "litePluginSettings": {KERNEL: kernel},
        }
        config = {"jupyter-lite-schema-version": 0, "jupyter-config-data": settings}
        (source / "jupyter-lite.json").write_text(json.dumps(config))
        # Figures change height as they are drawn, which makes a windowed notebook jump.
        overrides = {"@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"}}
        (source / "overrides.json").write_text(json.dumps(overrides))
        options = ["--apps", "lab", "--no-sourcemaps", "--no-unused-shared-packages"]
        run("jupyterlite_core", "build", "--output-dir", output.resolve(), *options, folder=source)
    add_script(output / "lab" / "index.html")
    return output / "pypi" / wheel.name
