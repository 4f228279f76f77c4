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

from tests.browser.gestures import press, shows
from tests.browser.hosts import Jupyter, Lab, chromium

HERE = Path(__file__).parent
TUMOURS = """
import dora_nb as dora
from sklearn.datasets import load_breast_cancer

tumours = load_breast_cancer(as_frame=True)
df = tumours.data.assign(diagnosis=tumours.target_names[tumours.target])
"""
README = """
explorer = dora.explore(df, "diagnosis")
explorer
"""
LONG_NAMES = """
wordy = df.add_suffix(" of the cell nuclei in the digitised image")
dora.explore(wordy, wordy.columns[-1], alpha=0.9, start=False)
"""


def capture(root, path, above=None):
    root.page.mouse.move(0, 0)
    expect(root.locator("[aria-busy=false]")).to_be_visible()
    root.page.wait_for_timeout(1000)  # For the charts to settle at their width.
    box = root.bounding_box()
    bottom = above.bounding_box()["y"] - 4 if above else box["y"] + box["height"]
    root.page.screenshot(path=path, clip=box | {"height": bottom - box["y"]})
    print(path)


def readme(lab):
    root = lab.explore(README)
    shows(root, "Finished")
    capture(root, HERE / "explorer.png", above=root.locator(".dora-drill"))


def review(lab):
    folder = HERE.parent / ".screenshots"
    for theme, width in itertools.product(["light", "dark"], [700, 1400]):
        lab.theme(theme)
        lab.page.set_viewport_size({"width": width, "height": 3600})
        root = lab.explore(LONG_NAMES)
        for _ in range(5):
            press(root, "Step")
        root.get_by_role("button", name="Columns:").click()
        capture(root, folder / f"{theme}-{width}-steps.png")
        root.get_by_role("button", name="Columns:").click()
        press(root, "Run")
        shows(root, "Finished")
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
        lab.page.set_viewport_size({"width": 1400, "height": 2000})
        lab.python(first=TUMOURS)
        take(lab)
        lab.close()


if __name__ == "__main__":
    main()
