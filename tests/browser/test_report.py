import dora_nb as dora
from tests.results.tables import MARKUP, awkward


def test_the_report_shows_in_a_browser_with_no_requests_and_names_as_text(browser, tmp_path):
    frame = awkward()
    target = frame.columns[-1]
    result = dora.discover(frame, target, k=2)
    path = tmp_path / "report.html"
    result.to_html(path, significance=(test := result.significance(19)))

    page = browser.new_page(viewport={"width": 700, "height": 900}, offline=True)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    assert requests == [path.as_uri()]
    assert page.title() == f"What determines {target}?"
    assert page.locator("img, script, b, i").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 700
    text = page.inner_text("body")
    parts = " rows. It depends on", "The drivers", "adjusted", "All rows", "What was left out"
    assert sorted(parts, key=text.index) == list(parts)
    assert test.summary in text and "Set 1" not in text

    page.get_by_text("Appendix").click()
    assert page.locator("details svg").count() == 6  # The second set only pads the first.
    assert page.evaluate("document.documentElement.scrollWidth") <= 700
    text = page.inner_text("details")
    page.close()
    for expected in f"Set 1: {MARKUP}, a.b[0]", f"{result[0].score:.4f}", result.summary:
        assert expected in text


def test_long_names_stop_short_of_the_dots_in_the_readers_font(browser):
    boards = dora.datasets.tic_tac_toe().add_suffix("StreamingMovies")
    page = browser.new_page()
    page.set_content(dora.discover(boards, boards.columns[-1]).to_html(details=0))
    page.get_by_text("Appendix").click()
    chart = page.locator("details svg")
    edges = "(parts, side) => parts.map(part => part.getBoundingClientRect()[side])"
    names = chart.locator("text", has_text=", ").evaluate_all(edges, "right")
    dots = chart.locator(".mark-symbol.role-mark path").evaluate_all(edges, "left")
    page.close()
    assert len(names) == 10 and max(names) < min(dots)
