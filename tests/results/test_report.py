import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import dora_nb as dora
from tests.results.tables import MARKUP, awkward
from tests.support import program


def test_the_report_shows_in_a_browser_with_no_requests_and_names_as_text(tmp_path):
    frame = awkward()
    target = frame.columns[-1]
    result = dora.discover(frame, target, k=2)
    path = tmp_path / "report.html"
    result.to_html(path, significance=result.significance(19))

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program("chromium", "chromium-browser", "google-chrome")
        )
        page = browser.new_page(viewport={"width": 700, "height": 900}, offline=True)
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        assert requests == [path.as_uri()]
        assert page.title() == f"What determines {target}?"
        assert page.locator("img, script, b, i").count() == 0
        assert page.locator("figure svg").count() == 7  # The second set only pads the first.
        assert page.evaluate("document.documentElement.scrollWidth") <= 700
        text = page.inner_text("body")
        browser.close()
    for expected in f"Set 1: {MARKUP}, a.b[0]", f"{result[0].score:.4f}", result.summary:
        assert expected in text
    assert "Unlikely to be chance (p = 0.05" in text


def test_a_report_says_when_nothing_was_found_or_tested():
    nothing = dora.discover(pd.DataFrame({"x": list("aabb"), "y": list("pqpq")}), "y")
    assert "Nothing found" in nothing.to_html() and "<svg" not in nothing.to_html()
    found = dora.discover(pd.DataFrame({"x": list("aabb"), "y": list("ppqq")}), "y")
    brief = found.to_html(details=0)
    assert "This was not tested" in brief and "Set 1" not in brief
    assert "Could be chance" in found.to_html(details=0, significance=True)
    with pytest.raises(dora.DoraError, match="details"):
        found.to_html(details=-1)
