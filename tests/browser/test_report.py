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
    assert page.locator("figure svg").count() == 8  # The second set only pads the first.
    assert page.evaluate("document.documentElement.scrollWidth") <= 700
    text = page.inner_text("body")
    assert text.index(f"{target} depends on") < text.index("All rows") < text.index("The best sets")
    page.close()
    for expected in f"Set 1: {MARKUP}, a.b[0]", f"{result[0].score:.4f}", result.summary:
        assert expected in text
    assert "Unlikely to be chance (p = 0.05" in text


def test_long_names_stop_short_of_the_dots_in_the_readers_font(browser):
    boards = dora.datasets.tic_tac_toe().add_suffix("StreamingMovies")
    page = browser.new_page()
    page.set_content(dora.discover(boards, boards.columns[-1]).to_html(details=0))
    chart = page.locator("figure svg").nth(1)
    edges = "(parts, side) => parts.map(part => part.getBoundingClientRect()[side])"
    names = chart.locator("text", has_text=", ").evaluate_all(edges, "right")
    dots = chart.locator(".mark-symbol.role-mark path").evaluate_all(edges, "left")
    page.close()
    assert len(names) == 10 and max(names) < min(dots)
