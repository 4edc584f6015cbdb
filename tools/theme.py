"""A Sphinx extension that mends two faults of the theme's pages, and links them to GitHub."""

import os
import re

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

PUNCTUATION = re.compile(r"[.,;:?!)’”]+")


def hold_punctuation(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """A browser may break the line between a formula and the comma after it."""
    for formula in list(doctree.findall(nodes.math)) if app.builder.format == "html" else ():
        parent = formula.parent
        k = next(k for k, child in enumerate(parent.children) if child is formula)
        text = parent.children[k + 1] if k + 1 < len(parent) else None
        if isinstance(text, nodes.Text) and (marks := PUNCTUATION.match(text)):
            held = nodes.inline("", "", formula, nodes.Text(marks[0]), classes=["unbroken"])
            parent[k : k + 2] = [held, nodes.Text(text[marks.end() :])]


def remove_thebe(app: Sphinx) -> None:
    """Jupyter Book always loads it, and browsers log an error as it declares its constants twice."""
    app.setup_extension("sphinx_thebe")
    for listeners in list(app.events.listeners.values()):
        for listener in list(listeners):
            if listener.handler.__module__ == "sphinx_thebe" and listener.handler.__name__ in (
                "init_thebe_core",
                "update_thebe_context",
            ):
                app.disconnect(listener.id)


def branch() -> str:
    """The branch on which an edit should be suggested, from what GitHub tells a workflow."""
    if target := os.environ.get("GITHUB_BASE_REF"):  # A pull request, whose own name is "12/merge".
        return target
    if os.environ.get("GITHUB_REF_TYPE") == "tag":  # A tag cannot be edited.
        return "main"
    return os.environ.get("GITHUB_REF_NAME") or "main"


def link_to_repository(app: Sphinx, config: Config) -> None:
    """Offer the repository and "Suggest edit" on each page, if the build knows where it is."""
    name = os.environ.get("GITHUB_REPOSITORY")
    server = os.environ.get("GITHUB_SERVER_URL") or "https://github.com"
    config.html_theme_options.update(
        # Left alone, Jupyter Book would name a repository of its own.
        repository_url=f"{server.rstrip('/')}/{name}" if name else "",
        repository_provider="github",
        repository_branch=branch(),
        use_repository_button=bool(name),
        use_edit_page_button=bool(name),
    )


def setup(app: Sphinx) -> dict[str, bool]:
    remove_thebe(app)
    app.connect("config-inited", link_to_repository)
    app.connect("doctree-resolved", hold_punctuation)
    return {"parallel_read_safe": True}
