"""A real Chromium that can reach only the servers these tests start."""

import contextlib
import functools
import http.server
import shutil
import threading

import pytest
from playwright.sync_api import expect, sync_playwright

PATIENCE = 600_000  # Milliseconds. Only a failing test waits this long, even on a busy machine.


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("NO CHROMIUM ON PATH: THE SLIDERS AND PAGES WERE NOT TESTED.")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=path,
            timeout=PATIENCE,
            args=[
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
            ],
        )
        yield chromium
        chromium.close()


@contextlib.contextmanager
def visiting(browser):
    contexts, outside = [], []

    def open_page(url, width=1280, errors=None, save_data=False, **options):
        origin = "/".join(url.split("/")[:3]) + "/"

        def refuse(route):
            outside.append(route.request.url)
            route.abort()

        def note(line):
            if line.type == "error":
                errors.append(f"{line.text} {line.location['url']}")

        context = browser.new_context(viewport={"width": width, "height": 900}, **options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE)
        context.route(lambda address: not address.startswith(origin), refuse)
        if save_data:  # No page then starts Python before the reader edits something.
            context.add_init_script(
                "Object.defineProperty(navigator.connection, 'saveData', {value: true})"
            )
        page = context.new_page()
        if errors is not None:
            page.on("pageerror", lambda error: errors.append(error.message))
            page.on("console", note)
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert outside == []


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *args):
        pass


class RoomyServer(http.server.ThreadingHTTPServer):
    request_queue_size = 128


@contextlib.contextmanager
def serving():
    servers = []

    def start(folder):
        handler = functools.partial(QuietHandler, directory=folder)
        server = RoomyServer(("127.0.0.1", 0), handler)
        servers.append(server)
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        return f"http://127.0.0.1:{server.server_port}"

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture
def visit(browser):
    """Open a URL. The test fails if the page asks any other server for anything."""
    with visiting(browser) as open_page:
        yield open_page


@pytest.fixture
def serve():
    """Serve a folder on loopback and give its URL."""
    with serving() as start:
        yield start


@pytest.fixture(scope="module")
def stay(browser):
    """Open a page of a folder for a module's tests to share. Outside requests fail the last one."""
    with serving() as start, visiting(browser) as open_page:
        yield lambda folder, path: open_page(f"{start(folder)}/{path}")
