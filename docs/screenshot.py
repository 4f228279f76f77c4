"""Take the pictures of the explorer, in JupyterLab and a headless Chromium.

``python -m docs.screenshot`` writes docs/explorer.png. With ``--review`` it writes both themes at
both widths, with long names and every tab, to .screenshots/ instead.
"""

import argparse
import itertools
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.gestures import chart, press, says_the_finding, shows
from tests.browser.hosts import Jupyter, Lab, chromium

HERE = Path(__file__).parent
PRELUDE = """
import dora_nb as dora

penguins = dora.datasets.penguins()
"""
README = """
ex = dora.explore(penguins, "species")
ex
"""
LONG_NAMES = """
wordy = penguins.add_suffix(", as noted at the nest on the day of sampling")
dora.explore(wordy, wordy.columns[-1], alpha=0.9, start=False)
"""


def capture(root, path):
    root.page.mouse.move(0, 0)
    expect(root.locator("[aria-busy=false]")).to_be_visible()
    root.page.wait_for_timeout(1000)  # For the charts to settle at their width.
    root.screenshot(path=path)
    print(path)


def readme(lab):
    root = lab.explore(README)
    shows(root, "Finished")
    says_the_finding(lab, root)
    expect(chart(root, "effects")).to_contain_text("adjusted")
    capture(root, HERE / "explorer.png")


def review(lab):
    folder = HERE.parent / ".screenshots"
    for theme, width in itertools.product(["light", "dark"], [800, 1366]):
        lab.theme(theme)
        lab.page.set_viewport_size({"width": width, "height": 3600})
        root = lab.explore(LONG_NAMES)
        for _ in range(3):
            press(root, "Step")
        root.get_by_role("button", name="Columns:").click()
        capture(root, folder / f"{theme}-{width}-steps.png")
        root.get_by_role("button", name="Columns:").click()
        press(root, "Run")
        shows(root, "Finished")
        expect(root.get_by_role("tab", name="Drivers")).to_be_visible()
        for tab in root.get_by_role("tab").all_inner_texts():
            press(root, tab, role="tab")
            capture(root, folder / f"{theme}-{width}-{tab.split()[-1].strip('?').lower()}.png")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--review", action="store_true")
    take = review if parser.parse_args().review else readme
    with (
        tempfile.TemporaryDirectory() as folder,
        Jupyter.start(Path(folder)) as server,
        chromium(shutil.which("chromium")) as browser,
    ):
        lab = Lab(browser, server, device_scale_factor=2 if take is readme else 1)
        lab.page.set_viewport_size({"width": 1366, "height": 2000})
        lab.python(first=PRELUDE)
        take(lab)
        lab.close()


if __name__ == "__main__":
    main()
