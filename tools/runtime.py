"""A Sphinx extension that tells pages where Python is, and figures where the playground is."""

import json
import os
import re
from html import escape
from typing import Any

import extras
import lite
from sphinx.application import Sphinx

NEEDS_PYTHON = re.compile(r'class="assign-(playground|task)\b')


def addresses() -> tuple[str, str]:
    """Pyodide's folder and the package's wheel, as a chapter's page reaches them."""
    pyodide = "../lite/static/pyodide/" if os.environ.get("PYODIDE_DIST") else lite.PYODIDE_CDN
    return pyodide, f"../lite/pypi/{extras.WHEEL}"


def name_the_runtime(
    app: Sphinx, pagename: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    if extras.is_the_site(app) and NEEDS_PYTHON.search(context.get("body", "")):
        runtime = json.dumps(addresses())
        context["metatags"] += f'<meta name="assign-runtime" content="{escape(runtime)}">'


def setup(app: Sphinx) -> dict[str, bool]:
    os.environ["ASSIGN_PLAYGROUND"] = "playground.html"
    app.connect("html-page-context", name_the_runtime)
    return {"parallel_read_safe": True}
