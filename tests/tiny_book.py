"""A book of a page or two, built with the real book's settings and tools."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

ROOT = Path(__file__).parents[1]
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def copy(folder, *names):
    """Copy files and folders of the real book."""
    for name in names:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copy(ROOT / name, folder / name)


def start(folder, *pages):
    copy(folder, "_config.yml", "_static", "tools")
    list_pages(folder, *pages)


def list_pages(folder, root, *others):
    files = "".join(f"  - file: {name}\n" for name in others)
    chapters = f"chapters:\n{files}" if others else ""
    (folder / "_toc.yml").write_text(f"format: jb-book\nroot: {root}\n{chapters}")


def write(path, code, *texts, veiled=()):
    """Write a notebook: a title, one cell of code, and a cell for each text."""
    cells = [new_markdown_cell("# Page"), new_code_cell(code), *map(new_markdown_cell, texts)]
    for cell in cells:
        if cell.source in veiled:
            cell.metadata["tags"] = ["veiled"]
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": KERNEL}), path)


def build(folder, *options, **variables):
    command = [Path(sys.executable).with_name("jupyter-book"), "build", "-W", "--keep-going"]
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    return subprocess.run(
        [*command, *options, folder], env=environment, capture_output=True, text=True
    )
