"""A site served on loopback under a path, and a headless Chromium that visits it."""

import os
import shutil
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

PATH = "/some/path/"


class _Files(SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if not self.path.startswith(PATH):
            return self.send_error(404)
        self.path = self.path[len(PATH) - 1 :]
        return super().do_GET()

    def log_message(self, *_):
        pass


class Visitor:
    """`served` are the paths that the server was asked for, and `requested` the addresses that the page asked."""

    def __init__(self, context, server):
        self.context, self.address = context, f"http://127.0.0.1:{server.server_port}{PATH}"
        self.served, self.requested, self.faults = server.asked, [], []
        context.set_default_timeout(180_000)
        context.on("request", lambda request: self.requested.append(request.url))
        context.on("weberror", lambda fault: self.faults.append(str(fault.error)))
        context.on("console", lambda line: "Content Security Policy" in line.text and self.faults.append(line.text))
        self.page = context.new_page()

    def start(self, text):
        self.page.fill("#text", text)
        self.page.press("#text", "Control+Enter")

    def finish(self):
        """The status of each part, by its class."""
        self.page.wait_for_selector("#stop:disabled")
        statuses = "all => all.map(status => [status.closest('section').className, status.textContent])"
        return dict(self.page.eval_on_selector_all("#parts h2 .status", statuses))

    def run(self, text):
        self.start(text)
        return self.finish()

    def wait_until_ready(self):
        self.page.wait_for_selector("#bar", state="hidden")

    def copied(self, button):
        self.page.click(button)
        return self.page.evaluate("navigator.clipboard.readText()")


@contextmanager
def visiting(site, profile):
    """With a profile on disk, as only that has a cache for files as large as these."""
    from playwright.sync_api import sync_playwright

    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "there is no chromium on the PATH, and CHROMIUM names none"
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Files, directory=site)) as server, sync_playwright() as driver:
        server.asked = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        context = driver.chromium.launch_persistent_context(
            profile,
            executable_path=chromium,
            args=["--disable-gpu", "--disable-quic"],
            permissions=["clipboard-read", "clipboard-write"],
        )
        try:
            yield Visitor(context, server)
        finally:
            context.close()
            server.shutdown()
