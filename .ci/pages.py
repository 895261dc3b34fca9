"""Open pages offline, as on a laptop and on a phone: ``python .ci/pages.py PAGE …``."""

import os
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

FAULTS = """laptop => {
  const all = selector => [...document.querySelectorAll(selector)];
  const root = document.documentElement;
  const scrolls = box => box.scrollWidth > box.clientWidth + 1;
  return Object.entries({
    "a formula that MathJax refuses": all("mjx-merror, [data-mjx-error]").length,
    "a formula left as text": all(".math").filter(e => !e.querySelector("mjx-container")).length,
    "a broken image": all("img").filter(e => !e.naturalWidth).length,
    "wider than the window": scrolls(root),
    "a ledger that must be scrolled": laptop && all("#the-claims .table-wrapper").some(scrolls),
    "code that must be scrolled": laptop && all(".cell_input pre").some(scrolls),
  }).filter(([, found]) => found).map(([fault]) => fault);
}"""


def faults(page, path):
    found = []

    def request(route):
        if route.request.url.startswith(("file:", "data:")):
            route.continue_()
        else:
            found.append(f"asks for {route.request.url}")
            route.abort()

    page.route("**/*", request)
    page.on("pageerror", lambda error: found.append(f"script error: {error}"))
    page.goto(Path(path).resolve().as_uri())
    page.evaluate("() => window.MathJax?.startup?.promise")
    for width in (1280, 390):
        page.set_viewport_size({"width": width, "height": 800})
        found += [f"{fault} at {width} px" for fault in page.evaluate(FAULTS, width > 1000)]
    page.close()
    return found


with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=os.environ["WINDLIB_BROWSER"])
    problems = [
        f"{path}: {fault}" for path in sys.argv[1:] for fault in faults(browser.new_page(), path)
    ]
print("\n".join(problems) or f"{len(sys.argv) - 1} pages are sound")
sys.exit(bool(problems))
