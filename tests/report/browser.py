"""A real browser with a report open in it."""

import io
import os
import shutil
from contextlib import contextmanager

import numpy as np
from PIL import Image

_NAMES = ("chromium", "google-chrome", "chromium-browser")
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# The first plot is the score's, and the rest are the channels', from the top.
_HELPERS = """
window.all = (type) => [...Bokeh.documents[0].all_models].filter((m) => m.type == type)
window.plots = () => all("GridPlot")[0].children.map(([m]) => m).filter((m) => m.type == "Figure")
window.pixel = (k, x, y) => {
  const {el, frame} = Bokeh.index.find_one(plots()[k]), box = el.getBoundingClientRect()
  const down = y == null ? frame.bbox.vcenter : frame.y_scale.compute(y)
  return [box.left + frame.x_scale.compute(x), box.top + down]
}
window.ready = () => window.Bokeh?.documents?.[0]?.is_idle
window.painted = async () => {
  for (let n = 0; n < 3; n++) await new Promise(requestAnimationFrame)
}
"""


def find_browser():
    """The one that GANAD_BROWSER names, which must then exist, or else any on the PATH."""
    if named := os.environ.get("GANAD_BROWSER"):
        return shutil.which(named) or named
    return next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def launched():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


class Tab:
    """A page, with all that it asked for and all that went wrong in it."""

    def __init__(self, browser):
        # Far from UTC, so that a time shown in the browser's own zone would be noticed.
        self.page = browser.new_page(
            viewport={"width": 1300, "height": 950}, timezone_id="Pacific/Auckland", offline=True
        )
        self.page.set_default_timeout(120_000)
        self.page.add_init_script(_HELPERS)
        self.view, self.requests, self.problems = self.page.main_frame, [], []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("dialog", lambda box: (self.problems.append(box.message), box.dismiss()))
        self.page.on("console", self._keep_complaint)

    def _keep_complaint(self, message):
        if message.type == "error":
            self.problems.append(message.text)

    def open(self, path):
        self.page.goto(path.resolve().as_uri())
        self.view = self.page.frames[-1]
        self.view.wait_for_function("() => ready()", polling=100)
        self.settle()
        return self

    def settle(self):
        self.view.evaluate("painted()")

    def ask(self, expression):
        return self.view.evaluate(expression)

    def choose(self, place):
        """Click the table's row at this place from the top."""
        self.view.locator(f'.slick-row[style*="top:{25 * place}px"] .slick-cell').first.click()
        self.settle()

    @property
    def axis(self):
        return self.ask("[plots()[0].x_range.start, plots()[0].x_range.end]")

    @property
    def titles(self):
        menus = self.view.locator("select")
        return menus.evaluate_all("(all) => all.map((menu) => menu.selectedOptions[0].textContent)")

    @property
    def description(self):
        return self.view.locator(".bk-clearfix", has_text="Found in").text_content()

    def pixel(self, panel, x, y=None):
        """Where a point of a panel is on the screen; by default half-way up."""
        return self.view.evaluate("(point) => pixel(...point)", [panel, x, y])

    def blue_near(self, panel, x, y):
        left, top = self.pixel(panel, x, y)
        png = self.page.screenshot(clip={"x": left - 3, "y": top - 3, "width": 6, "height": 6})
        pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), dtype=int)
        red, green, blue = pixels.T
        return ((blue - red > 40) & (blue > green)).any()
