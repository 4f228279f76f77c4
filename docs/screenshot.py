"""Take the pictures of the explorer, in JupyterLab and a headless Chromium.

``python -m docs.screenshot`` writes docs/explorer.png. With ``--review`` it writes both themes at
both widths, with long names and every tab, to .screenshots/ instead.
"""

import argparse
import base64
import itertools
import re
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.gestures import (
    chart,
    in_view,
    is_ready,
    point_at_alpha,
    press,
    says_the_finding,
    shows,
)
from tests.browser.hosts import Jupyter, Lab, chromium

HERE = Path(__file__).parent
PRELUDE = """
import dora_nb as dora

penguins = dora.datasets.penguins()
"""
ANSWER = "ex = dora.explore(penguins, 'species'); ex"
SEARCH = "dora.explore(dora.datasets.digits(), 'digit', alpha=0.9)"
# The height of the Search view, and so of what the picture shows of the Answer.
HEIGHT = 646
SIDE_BY_SIDE = f"""
<body style="margin: 0; display: flex; gap: 2px; background: #d8dce1">
<style>img {{{{ width: 934px; height: {HEIGHT}px; padding: 12px; background: white;
    object-fit: cover; object-position: top }}}}</style>
<img src="data:image/png;base64,{{}}"><img src="data:image/png;base64,{{}}">
"""
LONG_NAMES = """
wordy = penguins.add_suffix(", as noted at the nest on the day of sampling")
dora.explore(wordy, wordy.columns[-1], alpha=0.9, start=False)
"""


def capture(root, path=None):
    root.page.mouse.move(0, 0)
    is_ready(root)
    root.page.wait_for_timeout(1000)  # For the charts to settle at their width.
    return root.screenshot(path=path)


def readme(lab):
    lab.page.evaluate("jupyterapp.shell.expandLeft()")
    root = lab.explore(ANSWER)
    says_the_finding(lab, root)
    expect(chart(root, "rates")).to_contain_text("All rows")
    answer = capture(root)
    root = lab.explore(SEARCH)
    expect(root.locator(".dora-progress")).to_contain_text(re.compile(r"\d\d% done"))
    point_at_alpha(root, 0.8)
    expect(root.locator(".dora-cost")).to_contain_text("about")
    pictures = answer, root.screenshot()
    shows(root, "Running")

    page = lab.context.new_page()
    page.set_viewport_size({"width": 2 * (934 + 24) + 2, "height": HEIGHT + 24})
    page.set_content(SIDE_BY_SIDE.format(*(base64.b64encode(png).decode() for png in pictures)))
    page.screenshot(path=HERE / "explorer.png")


def review(lab):
    folder = HERE.parent / ".screenshots"
    for theme, width in itertools.product(["light", "dark"], [800, 1366]):
        lab.theme(theme)
        lab.page.set_viewport_size({"width": width, "height": 3600})
        root = lab.explore(LONG_NAMES)
        for _ in range(3):
            press(root, "Step")
        for tab in [*in_view(root).get_by_role("tab").all_inner_texts(), "Answer"]:
            press(root, tab, role="tab")
            capture(root, folder / f"{theme}-{width}-{tab.split()[-1].strip('?').lower()}.png")
        root.get_by_role("button", name="Columns:").click()
        capture(root, folder / f"{theme}-{width}-report-on-columns.png")
    print(f"The pictures are in {folder}.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--review", action="store_true")
    take = review if parser.parse_args().review else readme
    with (
        tempfile.TemporaryDirectory() as folder,
        Jupyter.start(Path(folder)) as server,
        chromium(shutil.which("chromium")) as browser,
    ):
        lab = Lab(browser, server, device_scale_factor=1.5 if take is readme else 1)
        lab.page.set_viewport_size({"width": 1366, "height": 2000})
        lab.python(first=PRELUDE)
        take(lab)
        lab.close()


if __name__ == "__main__":
    main()
