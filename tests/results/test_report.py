import datetime
import html
import re

import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._base.wording import percent
from tests.widget.tables import admissions, panel, walks


def words(page):
    """Return the text that a reader sees without opening the appendix."""
    body = page.partition("<body>")[2].partition("<details")[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def test_a_report_says_when_nothing_was_found_or_tested():
    nothing = dora.discover(pd.DataFrame({"x": list("aabb"), "y": list("pqpq")}), "y")
    assert "Nothing found" in nothing.to_html() and "<svg" not in nothing.to_html()
    found = dora.discover(pd.DataFrame({"x": list("aabb"), "y": list("ppqq")}), "y")
    brief = found.to_html(details=0)
    assert "The best sets" in brief and "Set 1" not in brief
    assert "Could be chance" in found.to_html(details=0, significance=True)
    with pytest.raises(dora.DoraError, match="details"):
        found.to_html(details=-1)


def test_a_report_is_about_the_finding_and_names_its_file_date_and_limits(tmp_path):
    admissions().assign(note=range(8)).to_csv(path := tmp_path / "admissions.csv", index=False)
    finding = dora.explain(path, "admitted", counts="Freq", exclude="note", max_size=2)
    before = datetime.date.today()
    text = words(finding.result.to_html(details=0))
    assert any(day.isoformat() in text for day in (before, datetime.date.today()))
    assert "From admissions.csv: 2,000 rows" in text and str(tmp_path) not in text
    assert " ".join(finding.summary.split()) in text
    for column, share in finding.drivers()[["column", "share"]].to_numpy():
        assert f"{column} {percent(share)}" in text and f"by {column}" in text
    for condition, rows in finding.segments()[["condition", "rows"]].to_numpy():
        assert f"{condition} {rows:,}" in text
    assert f"(AUC) {percent(finding.performance['auc'])} 50%" in text
    limits = text.partition("What was left out or limited")[2]
    assert all(each in limits for each in ("'Freq'", "by choice: note", "limited to 2 columns"))


@pytest.mark.parametrize(
    ("frame", "target", "options", "said"),
    [
        (panel(), "wage", {}, "looks like a unit"),
        (panel(), "wage", {"unit": "person"}, "60 units"),
        (walks(), "y", {"exclude": "day"}, "Caution"),
        (walks(), "y", {"order": "day", "strategy": "beam"}, "put in time by 'day'"),
        (admissions(), "admitted", {}, "Freq looks like a count"),
    ],
)
def test_a_report_tells_of_the_rows_and_asks_nobody_to_call_python(
    frame, target, options, said, monkeypatch
):
    monkeypatch.setattr("dora_nb._report.page.render", lambda *_: "")  # Only the words matter.
    text = words(dora.explain(frame, target, **options).result.to_html(details=0))
    assert said in text and not re.search(r"\w=|\(\)", text)
