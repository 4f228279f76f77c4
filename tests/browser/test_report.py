import dora_nb as dora
from tests.results.tables import MARKUP, awkward


def test_the_report_shows_in_a_browser_with_no_requests_and_names_as_text(browser, tmp_path):
    frame = awkward()
    target = frame.columns[-1]
    result = dora.discover(frame, target, k=2)
    path = tmp_path / "report.html"
    result.to_html(path, significance=result.significance(19))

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
    page.close()
    for expected in f"Set 1: {MARKUP}, a.b[0]", f"{result[0].score:.4f}", result.summary:
        assert expected in text
    assert "Unlikely to be chance (p = 0.05" in text
