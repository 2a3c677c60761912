"""Using the pages in a real browser, by keyboard alone."""

import shutil
from contextlib import contextmanager
from functools import cache

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.installation import PATIENCE

PASSWORD = "correct horse battery staple"
PHONE, DESKTOP = {"width": 380, "height": 700}, {"width": 1280, "height": 800}
MOST_TABS = 200

axe = cache(Axe)


@contextmanager
def chromium():
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if program is None:
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


class Person:
    """One browser profile. `problems` gathers console errors, which include every breach of the CSP."""

    def __init__(self, browser, site, viewport=DESKTOP):
        self.page = browser.new_context(base_url=site.url, viewport=viewport).new_page()
        self.page.set_default_timeout(60_000)
        self.problems = []
        # The names of the links, buttons and fields that they have used.
        self.used = set()
        self.page.on("pageerror", lambda error: self._note(error.message))
        self.page.on("console", lambda message: message.type == "error" and self._note(message.text))

    def open(self, address):
        response = self.page.goto(address)
        assert response.status == 200, address
        assert "unsafe-" not in response.headers["content-security-policy"]

    def sign_in(self, email, password=PASSWORD):
        self.open("/accounts/login/")
        self.fill({"Email": email, "Password": password})
        self.submit("Sign in")

    def follow(self, name):
        self.used.add(name)
        self._tab_to(self.page.get_by_role("link", name=name).first)
        self._enter_and_load()

    def open_dialog(self, name):
        self._tab_to(self.page.get_by_role("button", name=name, exact=True).first)
        self.page.keyboard.press("Enter")
        expect(self._dialog.locator(":focus")).to_have_count(1)

    def submit(self, name):
        self.used.add(name)
        self._tab_to(self._in_front.get_by_role("button", name=name, exact=True).last)
        self._enter_and_load()

    def fill(self, texts):
        self.used.update(texts)
        for label, text in texts.items():
            self._tab_to(self._in_front.get_by_label(label).filter(visible=True).first)
            self.page.keyboard.press("ControlOrMeta+A")
            self.page.keyboard.insert_text(text)

    def tick(self, label):
        self._tab_to(self._in_front.get_by_label(label, exact=True))
        self.page.keyboard.press("Space")

    def upload(self, file, button):
        self.page.locator("input[type=file]").set_input_files(file)
        self.submit(button)
        expect(self.page.get_by_role("button", name="Import", exact=True)).to_be_visible(timeout=120_000)
        self.page.wait_for_load_state()
        self.inspect()

    def import_file(self, file, button):
        self.upload(file, button)
        self.submit("Import")
        # The page reloads itself when the worker is done, which must not happen under the next step.
        expect(self.page.locator("[hx-trigger]")).to_have_count(0, timeout=120_000)
        self.sees("Undo")
        self.page.wait_for_load_state()

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text, timeout=PATIENCE * 1000)

    def inspect(self):
        """Note what axe finds serious, and a page that is wider than the window."""
        for violation in axe().run(self.page).response["violations"]:
            if violation["impact"] in ("serious", "critical"):
                self._note(f"{violation['id']}: {violation['nodes'][0]['html']}")
        self.check_width()

    def check_width(self):
        if self.page.evaluate("document.documentElement.scrollWidth") > self.page.viewport_size["width"]:
            self._note("scrolls sideways")

    @property
    def _dialog(self):
        return self.page.locator("dialog:popover-open")

    @property
    def _in_front(self):
        return self._dialog if self._dialog.count() else self.page.locator("main")

    def _tab_to(self, locator):
        element = locator.element_handle()
        is_behind = "each => !!(each.compareDocumentPosition(document.activeElement) & 4)"
        key = "Shift+Tab" if element.evaluate(is_behind) else "Tab"
        for _ in range(MOST_TABS):
            if element.evaluate("each => each === document.activeElement"):
                return
            self.page.keyboard.press(key)
        pytest.fail(f"The Tab key does not reach {locator}")

    def _enter_and_load(self):
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")

    def _note(self, problem):
        self.problems.append(f"{self.page.url}: {problem}")
