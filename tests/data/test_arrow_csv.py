"""Long files, which Arrow splits and casts, against the same rules applied to every cell.

Both ways give the same frame, warnings, decisions and errors.
"""

import random
import warnings

import pandas as pd
import pyarrow.csv
import pytest

from dora_nb import DoraError, read_table
from dora_nb._io import cells, columns, delimited, sampled_types

CLEAN = [
    lambda r: str(r.randint(-50, 5000)),
    lambda r: str(r.randint(2**60, 2**61)),
    lambda r: repr(r.gauss(0, 1) * 10 ** r.randint(-7, 3)),
    lambda r: f"{r.uniform(-3, 3):.1f}",
    lambda r: f"{r.uniform(1, 9):.3f}",
    lambda r: f"{r.uniform(0, 9):.2f}".replace(".", ","),
    lambda r: f"2024-0{r.randint(1, 9)}-1{r.randint(0, 9)}",
    lambda r: f"2024-01-02T0{r.randint(0, 9)}:3{r.randint(0, 9)}:00Z",
    lambda r: r.choice(["yes", "no", "a, b", "größer", "NA"]),
    lambda r: r.choice(["one", "two\nlines", 'a "b"\n\nc\n']),
    lambda r: f" {r.randint(0, 99)}",
    lambda r: f"key {r.random()}",
]
ODD_CELLS = [
    *("", "?", "NA", "-", " 7 ", "007", "+5", "-0", "1.50", ".5", "2.", "1e3", "1.5e+00", "0x1F"),
    *("inf", "1,5", "1.234", "9" * 20, "1.500000000000000001", "-99", "x1", "Yes", "2024-02-30"),
    *("2024-1-11", "2024-01-02T05:30:00+01:00", 'a"b', "two\nlines", "\ufeff1", "\xa0"),
]
ODD_LINES = [
    "",
    "|||",
    " | | |",
    "a|b|c|d",
    "1|2",
    "1|2|3|4|",
    '1|2|3|"4',
    '1| "2|x"|3',
    '"1"x|2|3|4',
]


def random_file(seed):
    r = random.Random(seed)
    separator, makers = r.choice(",;\t"), r.choices(CLEAN, k=4)
    rows = [[make(r) for make in makers] for _ in range(700)]
    for _ in range(r.choice([0, 2, 4, 8])):
        r.choice(rows[200:])[r.randrange(4)] = r.choice(ODD_CELLS[: r.choice([4, 99, 99])])
    text = pd.DataFrame(rows, columns=[*"abcd"]).to_csv(sep=separator, index=False)
    lines = text.split("\n")[:-1]
    for _ in range(r.choice([0, 0, 1])):
        lines.insert(r.randrange(200, 700), r.choice(ODD_LINES).replace("|", separator))
    ending = r.choice(["", "\n", "\nTotal|1|2|3", "\n\nSource: us" + "\n|||" * 900])
    options = r.choice([{}, {}, {}, {"missing": [-99]}, {"skip": [300]}, {"decimal": ","}])
    return "\n".join(lines) + ending.replace("|", separator), options


def outcome(path, options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            frame = read_table(path, **options)
        except DoraError as error:
            return pd.DataFrame(), str(error)
    return frame, ([str(warning.message) for warning in caught], frame.attrs)


@pytest.fixture
def shortcuts(monkeypatch):
    """Make short files go the long files' way, and list the formats that Arrow cast."""
    taken, shortcut = [], columns.type_by_sample

    def watched(*arguments):
        if typed := shortcut(*arguments):
            taken.append(typed.format)
        return typed

    monkeypatch.setattr(columns, "type_by_sample", watched)
    monkeypatch.setattr(delimited, "_MIN_BLOCK_BYTES", 500)
    monkeypatch.setattr(sampled_types, "FEW_SPELLINGS", 20)
    return taken


def assert_same_both_ways(path, options, monkeypatch):
    quick, said = outcome(path, options)
    with monkeypatch.context() as patch:
        patch.setattr(delimited, "_MIN_BLOCK_BYTES", 2**30)
        patch.setattr(sampled_types, "FEW_SPELLINGS", 2**30)
        careful, expected = outcome(path, options)
    assert said == expected
    pd.testing.assert_frame_equal(quick, careful, check_exact=True)


def test_random_files(tmp_path, monkeypatch, shortcuts):
    for seed in range(40):
        text, options = random_file(seed)
        (tmp_path / "t.csv").write_text(text, "utf-8")
        assert_same_both_ways(tmp_path / "t.csv", options, monkeypatch)
    assert {"number", "date, year first", "date, year first, in UTC"} <= set(shortcuts)


@pytest.mark.parametrize(
    "odd", ["1.50", "2.50", "01.5", "+1.5", "1.5e+0", "1.5000000000000000001", ".50"]
)
def test_one_other_spelling_deep_in_a_file_is_noticed(tmp_path, monkeypatch, shortcuts, odd):
    lines = [f"{n % 30}.5;{n % 30},5" for n in range(800)]
    lines[600] = f"{odd};0,5"
    (tmp_path / "t.csv").write_text("\n".join(["a;b", *lines]))
    assert_same_both_ways(tmp_path / "t.csv", {}, monkeypatch)
    assert shortcuts == ["number, decimal comma"]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("7.0", "7"),
        ("0.12345678901234567", "0.12345678901234566"),
        ("1.5e+03", "1500.0"),
        ("7.0", "7.0"),
    ],
)
@pytest.mark.parametrize("digits", [2, 17])
def test_two_spellings_far_apart_are_noticed(tmp_path, monkeypatch, shortcuts, one, other, digits):
    r = random.Random(digits)
    lines = [f"{round(r.uniform(10, 99), digits)},{n}" for n in range(3000)]
    lines[300], lines[2500] = f"{one},0", f"{other},0"
    (tmp_path / "t.csv").write_text("\n".join(["a,b", *lines]))
    assert_same_both_ways(tmp_path / "t.csv", {}, monkeypatch)
    assert len(shortcuts) == 1 + (one == other)


@pytest.mark.parametrize(
    "odd", ["007", "0x1F", "-0x1F", "NA", "nan", " 5 ", "tbd", "1e400", "2,5", "9" * 20, "-99"]
)
def test_one_odd_cell_outside_the_sample_of_very_many(tmp_path, monkeypatch, shortcuts, odd):
    for module in (cells, sampled_types):
        monkeypatch.setattr(module, "MANY_LABELS", 30)
    rows = [[str(n), f"{n}.25", f"{n},25", f"key {n}"] for n in range(1000, 1400)]
    rows[201], rows[202] = [odd] * 4, [""] * 4
    (tmp_path / "t.csv").write_text("\n".join(map(";".join, ["abcd", *rows])))
    assert_same_both_ways(tmp_path / "t.csv", {}, monkeypatch)
    assert "text" in shortcuts
    assert_same_both_ways(tmp_path / "t.csv", {"missing": -99}, monkeypatch)


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("odd", ["250.10", "251.00", "12E3", "00.5", "7.70"])
def test_a_lone_code_outside_the_sample_is_not_changed(tmp_path, monkeypatch, shortcuts, odd, mark):
    monkeypatch.setattr(sampled_types, "MANY_LABELS", 10)
    codes = [f"{250 + 7 * n}.{n % 9 + 1}{n % 3 or ''}" for n in range(100)] * 4
    codes[1], codes[203] = "251", odd
    codes = [code.replace(".", mark) for code in codes]
    (tmp_path / "t.csv").write_text("\n".join(["a;b", *(f"{code};x" for code in codes)]))
    frame, (said, _) = outcome(tmp_path / "t.csv", {})
    assert repr(codes[203]) in said[0]
    assert (frame["a"].tolist() == codes) == (odd not in ("251.00", "7.70"))
    assert_same_both_ways(tmp_path / "t.csv", {}, monkeypatch)


def test_huge_integers_outside_the_sample_do_not_merge(tmp_path, monkeypatch, shortcuts):
    monkeypatch.setattr(sampled_types, "MANY_LABELS", 30)
    numbers = [f"{n}.25" for n in range(400)]
    numbers[201:203] = str(2**53), str(2**53 + 1)
    (tmp_path / "t.csv").write_text("\n".join(["a", *numbers]))
    frame, (said, _) = outcome(tmp_path / "t.csv", {})
    assert frame["a"].tolist() == numbers and "would be one number" in said[0]


def test_a_cell_of_two_lines_is_kept_wherever_arrow_cuts(tmp_path, monkeypatch):
    """Each of its lines could be a row."""
    options = pyarrow.csv.ReadOptions
    monkeypatch.setattr(delimited, "_MIN_BLOCK_BYTES", 500)
    monkeypatch.setattr(
        pyarrow.csv, "ReadOptions", lambda **own: options(**own | {"block_size": 64})
    )
    for line in range(230, 330, 3):
        lines = ['1,"p"'] * 500
        lines[line] = '1,"x\n2,y"'
        (tmp_path / "t.csv").write_text("\n".join(["a,b", *lines]))
        assert read_table(tmp_path / "t.csv")["b"].tolist() == ["p"] * line + ["x\n2,y"] + ["p"] * (
            499 - line
        )


@pytest.mark.filterwarnings("error")
def test_progress_rises_to_the_end(tmp_path):
    (tmp_path / "t.csv").write_text("a,b,c,\n" + "1,x,,\n2,y,,\n" * 100_000)
    steps = []
    frame = read_table(tmp_path / "t.csv", progress=lambda done, total: steps.append(done / total))
    assert steps == sorted(steps) and steps[0] < 0.5 and steps[-1] == 1
    frame.loc[0, "a"] = 5  # Arrow's own memory would be read-only.
