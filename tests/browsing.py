"""A report in headless Chromium, opened from a file with every other request blocked."""

from contextlib import contextmanager

SMALLEST_POINTS = """() => 0.75 * Math.min(...[...document.querySelectorAll('body *')]
    .filter(e => e.checkVisibility() && [...e.childNodes].some(n => n.nodeType == 3 && n.data.trim()))
    .map(e => parseFloat(getComputedStyle(e).fontSize)
        * (e.getScreenCTM ? Math.hypot(e.getScreenCTM().a, e.getScreenCTM().b) : 1)))"""
OVERFLOW = "() => document.documentElement.scrollWidth - innerWidth"


@contextmanager
def opened(browser, folder):
    address, trouble = (folder / "report.html").as_uri(), []
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    page.route("**/*", lambda route: route.continue_() if route.request.url == address else route.abort())
    page.on("request", lambda request: request.url == address or trouble.append(request.url))
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.goto(address)
    yield settled(page)
    page.close()
    assert trouble == []


def settled(page):
    page.wait_for_selector("body[data-state=ready]", timeout=120_000)
    return page
