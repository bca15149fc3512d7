"""A real server and a real browser, for the tests."""

import re
import shutil
import signal
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tests.commands import start

#: Far longer than anything takes, even on a crowded machine.
PATIENCE_MS = 240_000
_PLAIN = str.maketrans({"\N{WORD JOINER}": "", "\N{NO-BREAK SPACE}": " "})
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-component-update"]


@contextmanager
def serving(*arguments):
    """Gives the address of `alzsim explore`, which must stop cleanly and report no fault."""
    process = start("alzsim", "explore", "--no-browser", "--port", 0, *arguments)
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

    def grey(self, key):
        return self.box(key).get_attribute("placeholder")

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

    def ask(self, question):
        self.page.check(f'#questions [value="{question}"]')
        self.settle()

    def text(self, selector):
        return " ".join(self.page.locator(selector).all_inner_texts()).translate(_PLAIN)

    def table(self, kind="first", within=""):
        """The cells' text in the tables of that kind, by the row's label and then the column's."""
        cells = self.page.locator(f"{within} table.{kind} td").evaluate_all(
            "all => all.map(x => [x.parentNode.cells[0].innerText, x.dataset.label, x.innerText])"
        )
        rows = {}
        for row, column, text in cells:
            rows.setdefault(row, {})[column] = text.translate(_PLAIN)
        return rows

    def download(self, name, folder):
        with self.page.expect_download() as started:
            self.page.get_by_role("link", name=name).click()
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path
