"""Real Jupyter servers on loopback, and an Explorer as a person meets it in Chromium."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import nbformat
from playwright.sync_api import expect

from vsn_explore.widgets.state.viewport import Viewport

CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    # Nothing but the test's own server can be reached.
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
JUPYTER_FLAGS = [
    "--no-browser",
    "--ip=127.0.0.1",
    "--ServerApp.port_retries=0",
    "--LabApp.expose_app_in_browser=True",
    "--JupyterNotebookApp.expose_app_in_browser=True",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    # These would start Node.js, if there is one, to look for things that no test needs.
    "--LanguageServerManager.autodetect=False",
    "--ServerApp.tornado_settings={'page_config_data': {'buildCheck': False, 'buildAvailable': False}}",
]
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none"},  # every cell stays in the page
}
IS_IDLE = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
# Whether the canvas has that colour at that position, given in fractions of its width and height.
HAS_COLOUR = """([canvas, x, y, colour]) => {
    const pixel = canvas.getContext('2d').getImageData(x * canvas.width, y * canvas.height, 1, 1).data;
    const wanted = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
    return pixel[3] && wanted.every((value, i) => Math.abs(value - pixel[i]) < 4);
}"""
SUMMARIES_KEPT = """async () => {
    const resultOf = (request) => new Promise((done) => (request.onsuccess = () => done(request.result)));
    const work = (await resultOf(indexedDB.open("vsn-explore"))).transaction("work").objectStore("work");
    return (await resultOf(work.getAll())).map((record) => record.summary);
}"""
OPEN_NOTEBOOK = """async (path) => {
    const notebook = await jupyterapp.commands.execute("docmanager:open", {path});
    await notebook.context.ready;
    while (jupyterapp.shell.currentWidget !== notebook) await new Promise((wake) => setTimeout(wake, 50));
}"""
CLOSE_NOTEBOOKS = """async () => {
    for (const notebook of [...jupyterapp.shell.widgets("main")].filter((widget) => widget.sessionContext)) {
        await notebook.sessionContext.shutdown();
        notebook.dispose();
    }
}"""
expect.set_options(timeout=60_000)


def chromium_path():
    names = [os.environ.get("VSN_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def new_page(browser, **options):
    with browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options) as context:
        context.set_default_timeout(60_000)
        yield context.new_page()


@contextmanager
def serving(home, *arguments):
    """Run `python -m` with those arguments in `home`, with none of this user's Jupyter settings."""
    token = secrets.token_hex(16)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    folders = {name: str(home / name) for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR")}
    for name, settings in SETTINGS.items():
        path = Path(
            folders["JUPYTER_CONFIG_DIR"], f"lab/user-settings/@jupyterlab/{name}.jupyterlab-settings"
        )
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(settings))
    command = [sys.executable, "-m", *arguments, f"--port={port}"]
    # The server and its kernels must import this checkout, even where another is installed.
    environment = (
        os.environ | folders | {"JUPYTER_TOKEN": token, "PYTHONPATH": str(Path(__file__).parents[3])}
    )
    with (home / "log").open("w") as log:
        server = subprocess.Popen(command, cwd=home, env=environment, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + 90
        while "is running at" not in (home / "log").read_text():
            assert server.poll() is None, (home / "log").read_text()
            assert time.monotonic() < deadline, (home / "log").read_text()
            time.sleep(0.2)
        yield SimpleNamespace(
            url=f"http://127.0.0.1:{port}", token=token, server=server, folder=home / "lessons"
        )
    finally:
        server.terminate()
        server.wait(30)


def serving_lab(home):
    """`vsn-explore lab`. The same server has Notebook 7."""
    return serving(home, "vsn_explore", "lab", "lessons", *JUPYTER_FLAGS)


def write_notebook(lab, *cells):
    """Make a notebook of those cells, and return its name."""
    name = f"{secrets.token_hex(4)}.ipynb"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, lab.folder / name)
    return name


def run_in_lab(page, name):
    """Open a notebook on a page that shows JupyterLab, and run all its cells."""
    page.evaluate(OPEN_NOTEBOOK, name)
    run_all(page)


def run_all(page):
    page.wait_for_function(IS_IDLE)
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")


def python(page, expression):
    """The value, through JSON, of an expression in the notebook's kernel."""
    reply = page.evaluate(
        """async (value) => {
            const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
            const request = kernel.requestExecute({code: "", silent: true, user_expressions: {value}});
            return (await request.done).content.user_expressions.value;
        }""",
        f"__import__('json').dumps({expression}).encode().hex()",
    )
    assert reply["status"] == "ok", reply
    return json.loads(bytes.fromhex(reply["data"]["text/plain"].strip("'")))


def wait_until_kept(page, summary):
    """Wait until autosave has stored work with that in its summary."""
    deadline = time.monotonic() + 60
    while not any(summary in kept for kept in page.evaluate(SUMMARIES_KEPT)):
        assert time.monotonic() < deadline
        page.wait_for_timeout(200)


class OnScreen:
    """One Explorer on a page, not zoomed. Places are in the scene's coordinates."""

    def __init__(self, page, bounds, number=0):
        self.page, self.bounds = page, bounds
        self.root = page.locator(".vsn-explorer").nth(number)
        self.canvas, self.status = self.root.locator(".vsn-plan"), self.root.locator(".vsn-status")
        self.scores, self.progress = self.root.locator(".vsn-scores"), self.root.locator(".vsn-progress")
        self.page.wait_for_function(HAS_COLOUR, arg=[self.canvas.element_handle(), 0.001, 0.001, "#ffffff"])
        self.root.evaluate("root => root.scrollIntoView()")

    @property
    def viewport(self):
        return Viewport.fitting(self.bounds, *self.canvas.evaluate("it => [it.clientWidth, it.clientHeight]"))

    def fractions(self, place):
        viewport = self.viewport
        return (viewport.to_canvas(place) / (viewport.width, viewport.height)).tolist()

    def at(self, place):
        self.canvas.scroll_into_view_if_needed()  # which also waits until it has stopped moving
        (x, y), box = self.fractions(place), self.canvas.bounding_box()
        return box["x"] + x * box["width"], box["y"] + y * box["height"]

    def click(self, place):
        self.page.mouse.click(*self.at(place))

    def drag(self, start, end):
        start, end = self.at(start), self.at(end)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=6)
        self.page.mouse.up()

    def button(self, name):
        return self.root.get_by_role("button", name=name, exact=True)

    def tab(self, name):
        self.root.get_by_role("tab", name=name).click()

    def open(self, path):
        self.tab("Files")
        with self.page.expect_file_chooser() as chooser:
            self.button("Open").click()
        chooser.value.set_files(path)

    def wait_for_colour(self, place, colour):
        self.page.wait_for_function(
            HAS_COLOUR, arg=[self.canvas.element_handle(), *self.fractions(place), colour]
        )

    def wait_for_camera(self, place, colour):
        """Its colour shows to the left of its number."""
        self.wait_for_colour((place[0] - 7 * self.viewport.point_size, place[1]), colour)
