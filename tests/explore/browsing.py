"""A real server and a real browser, for the tests and the benchmark."""

import re
import shutil
import signal
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tests.commands import start

#: Far longer than anything takes, even on a crowded machine.
PATIENCE_MS = 240_000
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-component-update"]


@contextmanager
def serving(*arguments):
    """Gives the address of `alzsim explore`, which must stop cleanly and report no fault."""
    process = start("alzsim", "explore", "--no-browser", *arguments)
    try:
        printed = ""
        for line in process.stdout:
            printed += line
            if found := re.search(r"http://\S+", line):
                break
        else:
            raise AssertionError(printed)
        yield found[0]
        process.send_signal(signal.SIGTERM)
        rest, _ = process.communicate(timeout=PATIENCE_MS / 1000)
        assert "Traceback" not in rest, rest
    finally:
        process.kill()
        process.wait()


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=_QUIET, timeout=PATIENCE_MS
        )
        yield browser
        browser.close()


class Tab:
    """The page, as its user sees it."""

    def __init__(self, browser, address, width=1366, height=768):
        self.page = browser.new_page(viewport={"width": width, "height": height})
        self.page.set_default_timeout(PATIENCE_MS)
        self.faults, self.requests = [], []
        self.page.on("console", lambda said: said.type == "error" and self.faults.append(said.text))
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("websocket", lambda socket: self.requests.append(socket.url))
        self.page.goto(address)
        self.settle()

    def box(self, key, position=0):
        return self.control(key).locator("input, select").nth(position)

    def control(self, key):
        return self.page.locator(f'.control[data-key="{key}"]')

    def enter(self, key, *texts):
        for position, text in enumerate(texts):
            self.box(key, position).fill(str(text))

    def settle(self, state="current"):
        """A change marks the page as working at once, so this never sees an earlier answer."""
        self.page.wait_for_selector('body:is([data-state="current"], [data-state="failed"])')
        assert self.page.get_attribute("body", "data-state") == state, self.status

    @property
    def status(self):
        return self.page.text_content("#status")

    def table(self):
        """Each row of the table of totals: its cells' text, by its label."""
        rows = self.page.locator("#totals tbody tr").evaluate_all(
            "rows => rows.map(row => [...row.cells].map(cell => cell.innerText))"
        )
        joiner = "\N{WORD JOINER}"
        return {label: [cell.replace(joiner, "") for cell in cells] for label, *cells in rows}

    def download(self, name, folder):
        with self.page.expect_download() as started:
            self.page.get_by_role("link", name=name).click()
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path
