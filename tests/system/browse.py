"""Opens report pages in headless Chromium, and checks what a reader sees."""

# Selenium has only some annotations of its own.
# mypy: disable-error-code="no-untyped-call"

import json
import os
import shutil
import sys
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run
    --disable-background-networking --disable-component-update
    --disable-sync --disable-dev-shm-usage"""
# A phone, a desktop, and the text block of a printed A4 page.
VIEWS = [(360, "screen"), (1280, "screen"), (700, "print")]


def start_browser() -> webdriver.Chrome:
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    for flag in FLAGS.split():
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"performance": "ALL"})
    service = Service(shutil.which("chromedriver") or "")
    return webdriver.Chrome(service=service, options=options)


def set_view(browser: webdriver.Chrome, width: int, media: str) -> None:
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": media})
    browser.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride",
        {"width": width, "height": 900, "deviceScaleFactor": 1,
         "mobile": False})


def requests_made(browser: webdriver.Chrome) -> set[str]:
    events = [json.loads(entry["message"])["message"]
              for entry in browser.get_log("performance")]
    return {event["params"]["request"]["url"] for event in events
            if event["method"] == "Network.requestWillBeSent"}


def check_sorting(browser: webdriver.Chrome) -> None:
    table = browser.find_element(By.TAG_NAME, "table")
    heading = table.find_elements(By.CSS_SELECTOR, "th:not(.label)")[1]
    place = int(heading.get_attribute("cellIndex")) + 1
    for descending in (False, True):
        heading.click()
        cells = table.find_elements(By.CSS_SELECTOR, f"td:nth-child({place})")
        values = [float(cell.text.split()[0]) for cell in cells if cell.text]
        assert values and values == sorted(values, reverse=descending), values


def check_page(browser: webdriver.Chrome, page: Path) -> None:
    requests_made(browser)
    browser.get(page.as_uri())
    outside = {url for url in requests_made(browser)
               if not url.startswith(("data:", "chrome:"))}
    assert outside == {page.as_uri()}, outside
    images = browser.find_elements(By.TAG_NAME, "img")
    assert len(images) == len(list(page.parent.glob("figures/*.gp"))) > 0
    assert all(int(image.get_attribute("naturalWidth")) > 300
               for image in images)
    for link in browser.find_elements(By.CSS_SELECTOR, "nav a"):
        browser.find_element(By.ID, link.get_attribute("hash")[1:])
    browser.execute_script("dispatchEvent(new Event('beforeprint'))")
    root = browser.find_element(By.TAG_NAME, "html")
    for width, media in VIEWS:
        set_view(browser, width, media)
        assert int(root.get_attribute("scrollWidth")) <= width, (width, media)
    set_view(browser, 1280, "screen")
    check_sorting(browser)


def check_figure(browser: webdriver.Chrome, figure: Path) -> None:
    browser.get(figure.as_uri())
    frame, *texts = browser.execute_script(
        "return [...document.querySelectorAll('svg, text')].map("
        "e => [e.textContent.trim(), e.getBoundingClientRect()])")
    assert len(texts) > 3
    for words, box in texts:
        assert not words or (
            box["left"] >= frame[1]["left"] - 1
            and box["right"] <= frame[1]["right"] + 1
            and box["top"] >= frame[1]["top"] - 1
            and box["bottom"] <= frame[1]["bottom"] + 1), (figure, words)


def main() -> None:
    with start_browser() as browser:
        for page in map(Path, sys.argv[1:]):
            print("Opening", page, flush=True)
            check_page(browser, page)
            for figure in page.parent.glob("figures/*.svg"):
                check_figure(browser, figure)


if __name__ == "__main__":
    main()
