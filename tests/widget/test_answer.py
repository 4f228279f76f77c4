"""The finding in the explorer, and the tables that it opens itself."""

import dataclasses
import gzip
import threading
from unittest import mock

import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._finding.drivers.validation import Validation
from dora_nb._widget import finding_job, following_job, table_chooser
from tests.widget.page import answer, choose, detail, pictures, send, until
from tests.widget.tables import birds, endless, noise, walks


def in_order(said):
    """Return the words of the page's summary, but for its cautions."""
    cells = [cell for line in said["table"] for cell in line]
    parts = [said["headline"], *cells, *said["sentences"], said["sureness"], said["caveat"]]
    return " ".join(parts).split()


def test_the_page_says_what_the_result_says_and_names_the_strongest_first():
    frame = birds()
    explorer = dora.explore(frame, "species")
    said, finding = answer(explorer), explorer.result.finding()
    rest = finding.summary
    for caution, shown in zip(finding.cautions, said["cautions"], strict=True):
        assert caution.startswith(shown["text"].removesuffix("."))
        rest = rest.replace(caution, "")
    assert in_order(said) == rest.split() and len(said["table"]) > 2
    inputs = frame.columns.drop("species")
    assert [inputs[n] for n in said["core"]] == list(finding.columns)
    sizes = explorer.result.by_size()
    assert [(p["score"], p["proof"]) for p in explorer._sizes["rows"]["sizes"]] == [
        (pytest.approx(score), "proved") for score in sizes.score
    ]

    explorer = dora.explore(endless(300, 3).iloc[:, ::-1], "y", given="c2")
    assert "c2" in answer(explorer)["headline"]
    assert explorer.result[0].columns[0] == "c2"
    assert explorer._frame["rows"]["top_sets"][0]["name"].endswith(", c2")


def test_the_findings_caveats_are_kept_and_the_searchs_progress_is_left_to_the_bar():
    frame = walks().join(endless(400, 30).drop(columns="y"))
    explorer = dora.explore(frame, "y", order="day", max_expansions=1, threads=1)
    said = answer(explorer)
    assert said["caveat"].startswith("y was tested by its changes in time")
    assert in_order(said) == explorer.result.finding().summary.split()


def test_the_summary_follows_the_value_that_is_shown(boards):
    explorer = dora.explore(boards, "x_wins")
    assert answer(explorer)["headline"].startswith("x_wins is False in 35%")
    choose(explorer, code=1)
    said = answer(explorer)
    assert said["headline"].startswith("x_wins is True in 65%")
    assert said["sentences"][0].startswith("x_wins is often True") and "AUC" in said["sureness"]


def test_the_drivers_do_not_wait_for_the_cross_validation(boards):
    go_on = threading.Event()

    def slowly(*arguments):
        assert go_on.wait(120)
        return Validation(*arguments)

    with mock.patch("dora_nb._finding.finding.Validation", slowly):
        explorer = dora.explore(boards, "x_wins")
        try:
            until(lambda: explorer._pictures["rows"].get("driver_bars"))
            early = explorer._answer
        finally:
            go_on.set()
        said = answer(explorer)
    assert early["pending"] and early["headline"] == said["headline"]
    assert "left out" in said["sureness"] and "left out" not in early["sureness"]


def test_the_report_is_of_the_finding_that_is_shown_and_names_an_upload():
    explorer = dora.explore()
    upload(explorer, noise().assign(y=lambda f: f.a).to_csv(index=False).encode())
    send(explorer, "open", column=1)
    headline = answer(explorer)["headline"]
    with mock.patch.object(finding_job.ResultData, "finding", side_effect=MemoryError):
        send(explorer, "report")
        until(lambda: not explorer._receipt["writing"])
    page = explorer._wrapped.download_job.latest.result.decode()
    assert headline in page and "From mine.csv" in page and "The best sets" not in page


def test_a_running_search_is_tested_only_when_its_sets_change_and_there_is_time():
    engine = dora.Search(endless(300, 6), "y", k=1).run().search._wrapped
    follower, now = finding_job.FindingJob("finding", engine, lambda: None), engine.snapshot()
    other = dataclasses.replace(now, best=(now.best[0]._replace(columns=(0,)),))
    clock = mock.patch.object(following_job, "time", mock.Mock(monotonic=lambda: seconds))
    seconds = follower._next_start

    def slowly(*arguments, listing=finding_job.ResultData):
        nonlocal seconds
        seconds += 1
        return listing(*arguments)

    def tests_after(wait, snapshot, at_rest=False):
        nonlocal seconds
        seconds += wait
        follower.follow(snapshot, at_rest=at_rest)
        until(lambda: not follower.message["pending"])
        return tested.call_count

    with clock, mock.patch.object(finding_job, "ResultData", side_effect=slowly) as tested:
        assert [tests_after(0, now), tests_after(18, other), tests_after(2, now)] == [1, 1, 1]
        assert [tests_after(0, other), tests_after(0, now, at_rest=True)] == [2, 3]

        paused = dataclasses.replace(other, done=False)
        with mock.patch.object(following_job, "_PAUSE_DELAY_SECONDS", 120):
            follower.follow(paused, at_rest=True)
            assert tests_after(0, paused) == 3  # The search went on at once.
        assert tests_after(0, paused, at_rest=True) == 4


def test_a_finding_that_fails_leaves_the_sets(boards):
    with mock.patch.object(finding_job, "ResultData", side_effect=MemoryError("full")):
        explorer = dora.explore(boards, "x_wins")
        assert "MemoryError: full" in answer(explorer)["headline"]
    assert detail(explorer)["rows"]["table_cells"] and pictures(explorer)["rows"] == {}


def upload(explorer, content, name="mine.csv"):
    for start in range(0, max(len(content), 1), 300):
        part = content[start : start + 300]
        receipt = send(explorer, "upload", part, name=name, size=len(content), start=start)
    return receipt["refusal"]


@pytest.mark.usefixtures("no_finding")
def test_an_empty_explorer_opens_each_example_and_its_code_loads_it():
    explorer, states = dora.explore(k=2, max_size=1), []
    explorer.observe(lambda change: states.append(change.old), "state")
    assert (explorer.state, repr(explorer)) == ("empty", "<Explorer: no table yet>")
    with pytest.raises(dora.DoraError, match="no table yet"):
        explorer.wait()
    assert len(explorer._offer["examples"]) == 3
    for name, *_ in explorer._offer["examples"]:
        send(explorer, "example", name=name)
        result = explorer.wait()
        exec(explorer.code().split("finding =")[0], names := {})
        assert list(names["result"]) == list(result) and len(result) == 2
    assert states[0] == "empty"


@pytest.mark.usefixtures("no_finding")
def test_an_upload_is_read_and_a_bad_one_is_named(monkeypatch, tmp_path):
    frame = noise().assign(y=lambda f: f.a, id=range(100), day="01/02/2024")
    text = frame.to_csv(index=False).encode()
    explorer = dora.explore()
    assert "Choose a file" in send(explorer, "open", column=0)["refusal"]
    assert upload(explorer, gzip.compress(text)) == upload(explorer, text) == ""
    offer = explorer._offer
    assert (offer["file"], offer["columns"][offer["target"]]) == ("mine.csv: 100 rows", "y")
    assert offer["notes"][0].startswith("mine.csv: ") and "day" in offer["notes"][0]

    assert "../b.pdf: holds PDF" in upload(explorer, b"%PDF-1.7", "../b.pdf")
    assert "none.csv" in upload(explorer, b"", "none.csv")
    assert "did not arrive" in send(explorer, "upload", b"x", name="a", size=9, start=5)["refusal"]
    monkeypatch.setattr(table_chooser, "MOST_BYTES", 100)
    assert "larger than" in upload(explorer, text)
    assert explorer._offer["file"] == ""
    monkeypatch.undo()
    assert "head.csv" in upload(explorer, b"a,b,c\n", "head.csv")
    assert upload(explorer, text, "../mine.csv") == ""
    assert "constant" in send(explorer, "open", column=3)["refusal"]
    send(explorer, "open", column=1)
    assert explorer.wait()[0].columns == ("a",)
    assert "only in the kernel's memory" in explorer.code()

    (folder := tmp_path / "work").mkdir()
    (folder / "mine.csv").write_text("earlier")
    monkeypatch.chdir(folder)
    assert not send(explorer, "save_upload")["can_save"]
    saved = {path.name: path.read_bytes() for path in tmp_path.rglob("*.csv")}
    assert saved == {"mine.csv": b"earlier", "mine-2.csv": text}
    assert f"df = dora.read_table({str(folder / 'mine-2.csv')!r})" in explorer.code()


@pytest.mark.usefixtures("no_finding")
def test_the_code_of_a_second_upload_does_not_read_the_first(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    explorer = dora.explore()
    for rows, name in (100, "mine.csv"), (60, "mine-2.csv"), (100, "mine.csv"):
        upload(explorer, noise().head(rows).to_csv(index=False).encode())
        send(explorer, "open", column=1)
        loading = explorer.code().split("result =")[0].split("search =")[0]
        assert f"read_table({name!r})" in loading
        send(explorer, "save_upload")
        exec(loading, names := {})
        assert len(names["df"]) == rows
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.usefixtures("no_finding")
def test_a_workbooks_sheet_is_chosen(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        for name, frame in ("May", noise()), ("June", noise().head(40)), ("Empty", pd.DataFrame()):
            frame.to_excel(book, sheet_name=name, index=False)
    explorer = dora.explore()
    upload(explorer, path.read_bytes(), "book.xlsx")
    assert (explorer._offer["sheets"], explorer._offer["notes"]) == (["May", "June", "Empty"], [])
    send(explorer, "sheet", sheet=1)
    assert "book.xlsx" in send(explorer, "sheet", sheet=2)["refusal"]
    assert (explorer._offer["sheet"], explorer._offer["file"]) == (1, "book.xlsx: 40 rows")
    send(explorer, "open", column=1)
    assert "read_table('book.xlsx', sheet='June')" in explorer.code()


def test_a_column_of_lists_is_not_said_to_be_left_out_by_choice():
    frame = noise().assign(tags=[[1]] * 100, spare=1)
    report = dora.discover(frame, "y", exclude=["tags", "spare"]).to_html(details=0)
    assert "Left out by choice: spare." in report and "cannot be searched: tags." in report


def test_the_visitor_of_an_app_cannot_save_an_upload(monkeypatch, tmp_path):
    monkeypatch.setenv("SERVER_SOFTWARE", "voila/0.5")
    monkeypatch.chdir(tmp_path)
    explorer = dora.explore()
    upload(explorer, noise().to_csv(index=False).encode())
    assert not send(explorer, "open", column=1)["can_save"]
    send(explorer, "save_upload")
    assert list(tmp_path.iterdir()) == []
