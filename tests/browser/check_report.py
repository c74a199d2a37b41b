"""Opens a report on hostile, synthetic records in Chromium, and checks what a reader would see.

usage: check_report.py FDJ FOLDER

It needs `chromium` and the Python package playwright, so it is no part of `make test`. It leaves pictures of
the report on a desktop and a phone, and its printed form, in FOLDER.
"""

import csv
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

HOSTILE = [
    "</script><script>window.ran = 1</script>",
    '<img src="missing.png" onerror="window.ran = 1">',
    "<!-- <script>",
    "\"'><svg onload=window.ran=1>",
    "{{nonce}} {{script}} &lt;b&gt;",
    "\u202edesrever\u202c \u2028 \x1b[31m",
    "שלום עולם 漢字 😀 Zoë",
    "w" * 3000,
]
ROWS = 60
PHONE_WIDTH = 360


def write_report(fdj: str, folder: Path) -> Path:
    for side in "LR":
        with open(folder / f"<b>{side}.csv", "w", newline="", encoding="utf-8") as table:
            rows = [[f"{side}<i>{i}", f"item{i} lot{i * 7} {HOSTILE[i % len(HOSTILE)]}"] for i in range(ROWS)]
            csv.writer(table).writerows([["id", "<u>text"], *rows])
    (folder / "key.csv").write_text("left,right\n" + "".join(f"L<i>{i},R<i>{i}\n" for i in range(ROWS)))
    (folder / "notes.txt").write_text(f"run\nnote L<i>0 R<i>0 {HOSTILE[0]}\n")
    (folder / "s.fdj").unlink(missing_ok=True)
    question = ["--on", f"Same {HOSTILE[1]}", "--judge", "key:key.csv", "--script", "notes.txt"]
    for arguments in (
        ["join", "<b>L.csv", "<b>R.csv", *question, "--session", "s.fdj", "-o", "matches.csv"],
        ["report", "s.fdj", "-o", "report.html"],
    ):
        subprocess.run([fdj, *arguments], cwd=folder, check=True, capture_output=True)
    return folder / "report.html"


def check_reading(page: Page) -> None:
    pairs = page.locator("#matches .pair")
    search = page.locator("#matches input")
    assert page.inner_text("h1").startswith(f"{ROWS} matches found")
    assert HOSTILE[1] in page.inner_text("#methods")
    assert pairs.count() == 10
    for text in HOSTILE[:5]:
        assert text in page.inner_text("#matches"), text
    assert "\u202e" not in page.inner_text("body")
    page.click("#matches button:text('Next')")
    assert "No. 11" in pairs.first.inner_text()
    search.fill("ZOE item14")
    assert pairs.count() == 1
    search.fill("")
    assert page.evaluate("window.ran") is None
    assert page.locator("img, svg, u").count() == 0


def main() -> None:
    folder = Path(sys.argv[2]).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    address = write_report(str(Path(sys.argv[1]).resolve()), folder).as_uri()
    problems: list[str] = []
    requests: list[str] = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(offline=True)
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda message: problems.append(message.text))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        page.screenshot(path=folder / "desktop.png", full_page=True)
        check_reading(page)
        page.pdf(path=folder / "print.pdf")
        page.set_viewport_size({"width": PHONE_WIDTH, "height": 740})
        page.screenshot(path=folder / "phone.png", full_page=True)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE_WIDTH
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.locator("#matches .pair").count() == ROWS
    assert not problems, problems
    assert requests == [address], requests
    print(f"ok; look at the pictures in {folder}")


if __name__ == "__main__":
    main()
