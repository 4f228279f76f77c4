"""Notebook servers on loopback, and a Chromium that can reach nothing else.

The screenshot script and the widget's benchmark use these too.
"""

import ast
import contextlib
import json
import os
import secrets
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import nbformat
import psutil
from jupyter_client import BlockingKernelClient
from playwright.sync_api import expect, sync_playwright

PATIENCE = int(os.environ.get("DORA_NB_PATIENCE", "120"))
# Seconds. Nothing waits this long unless it is broken or the machine is swamped.
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
KERNEL_READY = """
    window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.connectionStatus
    == "connected" && !document.querySelector("#jupyterlab-splash")
"""
LAB_SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}


def until(condition, what="the condition"):
    """Return the first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.05)
    return value


@contextlib.contextmanager
def chromium(path, *flags):
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=[*FLAGS, *flags])
        try:
            yield browser
        finally:
            browser.close()


class Tab:
    """A page, with the outside requests that it was refused and the errors of our scripts."""

    def __init__(self, browser, **options):
        self.context = browser.new_context(
            viewport={"width": 1400, "height": 1500},
            permissions=["clipboard-read", "clipboard-write"],
            **options,
        )
        self.context.set_default_timeout(PATIENCE * 1000)
        self.refused, self.errors = [], []
        # FLAGS refuses them. A route here would too, but it turns the browser's cache off.
        self.context.on("request", lambda r: _is_outside(r.url) and self.refused.append(r.url))
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self._note(error.stack or "", error.stack))
        self.page.on(
            "console", lambda m: m.type == "error" and self._note(m.location["url"], m.text)
        )

    def _note(self, origin, text):
        if "blob:" in origin:  # Where anywidget and the explorer evaluate their scripts.
            self.errors.append(text)


def _is_outside(url):
    return not url.startswith(("http://127.0.0.1:", "blob:", "data:"))


@contextlib.contextmanager
def serve(folder, *arguments):
    """Run `python -m ARGUMENTS --port PORT` with its settings in `folder`; yield its address."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    homes = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    homes += ["XDG_CONFIG_HOME", "XDG_STATE_HOME"]  # For marimo.
    environment = os.environ | {name: str(folder / name) for name in homes}
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{environment['PATH']}"
    # jsonschema imports this optional package if it can, which costs each process two seconds.
    (folder / "rfc3987_syntax.py").write_text("raise ImportError")
    environment["PYTHONPATH"] = f"{Path(__file__).resolve().parents[2]}{os.pathsep}{folder}"
    environment["MARIMO_SKIP_UPDATE_CHECK"] = "1"
    log = folder / "server.log"
    with log.open("w") as output:
        command = [sys.executable, "-m", *arguments, "--port", str(port)]
        server = psutil.Popen(
            command, cwd=folder, env=environment, stdout=output, stderr=subprocess.STDOUT
        )

    def listening():
        assert server.poll() is None, log.read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    try:
        until(listening, "the server")
        yield f"http://127.0.0.1:{port}"
    finally:
        with contextlib.suppress(psutil.NoSuchProcess):
            for process in [server, *server.children(recursive=True)]:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
        server.wait()


class Jupyter:
    """One server for JupyterLab, Notebook 7 and Voilà."""

    def __init__(self, folder, address, token):
        self.folder, self.address, self.token = folder, address, token

    @classmethod
    @contextlib.contextmanager
    def start(cls, folder):
        for name, values in LAB_SETTINGS.items():
            path = folder / f"JUPYTER_CONFIG_DIR/lab/user-settings/@jupyterlab/{name}"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.with_suffix(".jupyterlab-settings").write_text(json.dumps(values))
        token = secrets.token_hex(16)
        options = [
            "--no-browser",
            "--allow-root",
            "--ip=127.0.0.1",
            "--ServerApp.port_retries=0",
            f"--IdentityProvider.token={token}",
            "--LabApp.expose_app_in_browser=True",
            "--JupyterNotebookApp.expose_app_in_browser=True",
            "--LabApp.extension_manager=readonly",
        ]
        with serve(folder, "jupyterlab", *options) as address:
            yield cls(folder, address, token)

    def write(self, name, *sources):
        cells = [nbformat.v4.new_code_cell(source) for source in sources]
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(notebook, self.folder / name)

    def url(self, path):
        return f"{self.address}/{path}?token={self.token}"

    def kernel(self, notebook):
        """Connect to a notebook's kernel, beside its page."""

        def kernel_id():
            chooser = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with chooser.open(self.url("api/sessions")) as reply:
                sessions = json.load(reply)
            return next((s["kernel"]["id"] for s in sessions if s["path"] == notebook), None)

        client = BlockingKernelClient()
        name = f"kernel-{until(kernel_id, 'a kernel')}.json"
        client.load_connection_file(self.folder / "JUPYTER_RUNTIME_DIR" / name)
        client.start_channels(iopub=False, stdin=False, hb=False, control=False)
        return client


class Lab(Tab):
    """A notebook open in JupyterLab, and a second line to its kernel.

    With the `route` "notebooks" it opens in Notebook 7, which takes the same commands.
    """

    def __init__(self, browser, server, name="explorer.ipynb", route="lab/tree", **options):
        super().__init__(browser, **options)
        server.write(name, "")
        self.page.goto(server.url(f"{route}/{name}"))
        self.ready()
        self.page.evaluate("jupyterapp.shell.collapseLeft()")
        self._kernel = server.kernel(name)

    def ready(self):
        self.page.wait_for_function(KERNEL_READY, polling=100)

    def as_on_a_laptop(self):
        self.page.set_viewport_size({"width": 1366, "height": 768})
        self.page.evaluate("jupyterapp.shell.expandLeft()")

    def close(self):
        self._kernel.stop_channels()
        self.context.close()

    def command(self, name, **arguments):
        self.page.evaluate("([n, a]) => void jupyterapp.commands.execute(n, a)", [name, arguments])

    def run(self, source, cell=0, wait=True):
        """Put code in a cell, which is added if need be, and run it."""
        self.page.evaluate(
            """async ([source, index, wait]) => {
                const notebook = jupyterapp.shell.currentWidget.content;
                const cells = notebook.model.sharedModel;
                while (cells.cells.length <= index) cells.addCell({ cell_type: "code" });
                cells.cells[index].setSource(source);
                notebook.deselectAll();
                notebook.activeCellIndex = index;
                const run = jupyterapp.commands.execute("notebook:run-cell");
                if (wait) await run;
            }""",
            [source, cell, wait],
        )
        failures = self.page.locator(".jp-Cell").nth(cell).locator("[data-mime-type$=stderr]")
        assert not failures.count(), failures.all_inner_texts()

    def explore(self, source, cell=0):
        """Run a cell that shows an explorer, and return the explorer's root."""
        self.run(source, cell)
        root = self.page.locator(".jp-Cell").nth(cell).locator(".dora")
        root.wait_for()
        return root

    def python(self, expression="None", first=""):
        """Run some statements in the kernel, then return an expression whose repr is a literal."""
        reply = self._kernel.execute(
            first,
            silent=True,
            user_expressions={"value": f"repr(({expression}))"},
            reply=True,
            timeout=PATIENCE,
        )["content"]
        outcome = reply["user_expressions"]["value"] if reply["status"] == "ok" else reply
        assert outcome["status"] == "ok", "\n".join(outcome["traceback"])
        return ast.literal_eval(ast.literal_eval(outcome["data"]["text/plain"]))

    def theme(self, name):
        self.command("apputils:change-theme", theme=f"JupyterLab {name.title()}")
        self.page.wait_for_function(
            "light => document.body.dataset.jpThemeLight == light"
            " && !document.querySelector('#jupyterlab-splash')",
            arg=str(name == "light").lower(),
            polling=100,
        )
