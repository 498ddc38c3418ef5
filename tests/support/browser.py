"""The page in a real Chromium: opened from a file, with its runtime on 127.0.0.1 and no other host to be found."""

import base64
import os
import shutil
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import expect, sync_playwright

from rmes_xl.page.building import write_page
from tests.support import missing, runtime

FLAGS = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server", "--disable-quic"]
LAPTOP = {"width": 1366, "height": 650}  # what a browser leaves of a small laptop's screen
PATIENCE = 180_000  # milliseconds; only a fault waits so long

# The events of a real drop and a real paste, which Playwright cannot make from outside.
DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, content] of files) dataTransfer.items.add(new File([Uint8Array.fromBase64(content)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


class Server(ThreadingHTTPServer):
    """`asked` records every request. `instead` gives a file other bytes, or None to make it absent."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.asked, self.instead = [], {}
        self.address = f"http://127.0.0.1:{self.server_port}/pyodide/"


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append((self.command, self.path))
        name = self.path.removeprefix("/pyodide/")
        content = (runtime.FOLDER / name).read_bytes() if name in os.listdir(runtime.FOLDER) else None
        content = self.server.instead.get(name, content)
        self.send_response(404 if content is None else 200)
        self.send_header("Access-Control-Allow-Origin", "*")
        self.send_header("Cache-Control", "no-store")
        self.end_headers()
        self.wfile.write(content or b"")

    do_POST = do_GET

    def log_message(self, *arguments):
        pass


@contextmanager
def serving():
    if not (runtime.FOLDER / "pyodide.mjs").exists():
        missing("the page's runtime: run python3 tests/run.py")
    with Server() as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@contextmanager
def chromium():
    program = os.environ.get("RMES_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        missing("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
        yield browser
        browser.close()


class Visitor:
    """Does what a user does. `requests` are all that the page and its worker made, and `errors` their faults."""

    def __init__(self, browser, server, folder, locale="en-GB", html=None):
        self.folder, self.file = folder, folder / "page.html"
        if html:
            self.file.write_bytes(html)
        else:
            write_page(self.file, server.address)
        context = browser.new_context(locale=locale, viewport=LAPTOP, permissions=["clipboard-read", "clipboard-write"])
        context.set_default_timeout(20_000)
        self.requests, self.errors = [], []
        context.on("request", lambda request: self.requests.append(request.url))
        self.page = context.new_page()
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", lambda said: said.type == "error" and self.errors.append(said.text))
        self.page.goto(self.file.as_uri())

    def wait(self):
        expect(self.page.locator("#screen")).to_have_attribute("aria-busy", "false", timeout=PATIENCE)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        self.wait()

    def drop(self, *paths):
        self.page.evaluate(DROP, [[path.name, base64.b64encode(path.read_bytes()).decode()] for path in paths])
        self.wait()

    def control(self, label):
        return self.page.get_by_label(label).first

    def choose(self, label, option):
        self.control(label).select_option(label=option)
        self.wait()

    def type(self, label, text):
        self.control(label).fill(text)
        self.control(label).press("Tab")
        self.wait()

    def paste(self, label, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.control(label).press("ControlOrMeta+V")
        self.wait()

    def download(self, name):
        with self.page.expect_download(timeout=PATIENCE) as coming:
            self.press(name)
        path = self.folder / coming.value.suggested_filename
        coming.value.save_as(path)
        return path

    def text(self, selector="main"):
        return self.page.locator(selector).first.inner_text()

    @property
    def tiles(self):
        names, values = (self.page.locator(f".tiles {part}").all_inner_texts() for part in ("dt", "dd"))
        return dict(zip(names, values))
