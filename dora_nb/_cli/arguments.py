"""The command's flags, and how their text becomes the options of `discover`."""

import argparse
import importlib.metadata
import re
from collections.abc import Hashable
from typing import Any, NoReturn

import pandas as pd

from dora_nb._errors import DoraError, suggest

FORMATS = ("table", "json", "csv", "html")

_DESCRIPTION = """\
Find the sets of columns that best determine a target column. A set's score is
the share of the target's entropy that it explains, less what chance would."""

_EXAMPLES = """\
examples:
  dora-nb survey.csv --target churn
  dora-nb survey.xlsx --target churn --exclude name,email --significance
  dora-nb survey.csv --target churn --binning age=18,65 --categorical zip
  dora-nb survey.csv --target churn --output report.html
  dora-nb wide.parquet --target y --time-limit none --checkpoint run.dora

Progress and warnings go to standard error. The exit status is 0 after a search,
also one cut short, and 2 after a mistake in the command or the file."""


class Parser(argparse.ArgumentParser):
    """A parser whose complaints are one message, like the command's other errors."""

    def error(self, message: str) -> NoReturn:
        raise DoraError(f"{message}. See dora-nb --help.")

    def parse(self, argv: list[str]) -> argparse.Namespace:
        """Parse, naming the nearest flags to a misspelt one."""
        flags = [flag for action in self._actions for flag in action.option_strings]
        for word in argv[: argv.index("--") if "--" in argv else None]:
            flag = word.partition("=")[0]
            if flag.startswith("--") and flag not in flags:
                raise DoraError(f"There is no option {flag}. {suggest(flag, flags)}")
        return self.parse_args(argv)


def build_parser() -> Parser:
    """Return the parser. A search flag that is left out keeps the default of `discover`."""
    parser = Parser(
        prog="dora-nb",
        usage="dora-nb FILE --target COLUMN [options]",
        description=_DESCRIPTION,
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="CSV, TSV, Excel, Parquet, ARFF or KEEL .dat; may be zipped")
    add("--version", action="version", version=importlib.metadata.version("dora-nb"))

    add = parser.add_argument_group("columns (list several with commas)").add_argument
    several: dict[str, Any] = {"metavar": "COLUMN", "action": "extend", "nargs": "+"}
    add("--target", "-t", metavar="COLUMN", action="append", required=True,
        help="the column to explain; several make a joint target")  # fmt: skip
    add("--include", **several, help="search only these (default: all)")
    add("--exclude", **several, help="leave these out")
    add("--categorical", **several, help="columns whose numbers are labels, the target too")
    add("--binning", metavar="[COLUMN=]RULE", action="append",
        help="for numeric columns: auto (default), mdl, quantile, uniform, none, quantile:BINS, "
        "uniform:BINS or, for one column, cut points as in age=18,65; may be repeated")  # fmt: skip

    add = parser.add_argument_group("search").add_argument
    add("--k", "-k", type=int, metavar="N", help="how many sets (default: 10)")
    add("--alpha", type=float, metavar="A",
        help="in (0, 1]: lower is faster, and proves only that A times the score of any set left "
        "out is at most the k-th score (default: 1, exact)")  # fmt: skip
    add("--max-size", type=int, metavar="N", help="the most columns in a set (default: no limit)")
    add("--strategy", metavar="NAME", help="fast (default), paper, or the heuristic beam")
    add("--beam-width", type=int, metavar="N", help="for beam; 1 is greedy (default: 5)")
    add("--redundant", action="store_true", help="also list sets with a column that adds nothing")
    add("--time-limit", type=_seconds, default=60.0, metavar="S",
        help="seconds until the best so far is printed, or none (default: 60)")  # fmt: skip
    add("--threads", type=int, metavar="N", help="default: all usable cores")
    add("--memory", type=_bytes, metavar="SIZE", help="budget of the queue (default: 1GB)")
    add("--checkpoint", metavar="PATH", help="save here at intervals; resume if it exists")
    add("--checkpoint-seconds", type=float, metavar="S", help="the interval (default: 30)")
    add("--client", metavar="ADDRESS", help="search on the Dask cluster with this scheduler")

    add = parser.add_argument_group("output").add_argument
    add("--format", choices=FORMATS, help="default: by the ending of --output, or else table")
    add("--json", dest="format", action="store_const", const="json", help="same as --format json")
    add("--output", "-o", metavar="PATH", help="write to this file, not to standard output")
    add("--column-report", action="store_true", help="add each column's type, bins and gaps")
    add("--significance", type=int, nargs="?", const=199, metavar="N",
        help="test whether the best set is real, by N more searches (default: 199)")  # fmt: skip
    add("--seed", type=int, default=0, metavar="N", help="for --significance (default: 0)")
    add("--no-progress", dest="progress", action="store_false", help="show no progress bar")

    add = parser.add_argument_group("reading FILE (default: detected)").add_argument
    add("--sheet", metavar="NAME", help="a workbook's sheet")
    add("--header", type=int, metavar="LINE", help="the line of the column names; 0 if none")
    add("--separator", metavar="CHAR", help="between cells; write tab for a tab")
    add("--decimal", metavar="CHAR", help="the decimal mark, a point or a comma")
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--dayfirst", action=argparse.BooleanOptionalAction, help="is 01/02/2024 in February?")
    add("--missing", action="append", default=[], metavar="TEXT",
        help="a cell that means missing, besides empty ones and ?; may be repeated")  # fmt: skip
    return parser


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return the options of `read_table`."""
    names = ("sheet", "header", "separator", "decimal", "encoding", "dayfirst", "missing")
    return {name: getattr(args, name) for name in names}


def search_options(args: argparse.Namespace, frame: pd.DataFrame) -> dict[str, Any]:
    """Return the arguments of `discover`, but for the data and the client."""
    by_text = {str(label): label for label in frame.columns}
    options: dict[str, Any] = {"time_limit": args.time_limit, "progress": args.progress}
    for name in ("target", "include", "exclude", "categorical"):
        if given := getattr(args, name):
            # A comma separates names, unless it is part of one.
            parts = (part for x in given for part in ([x] if x in by_text else x.split(",")))
            options[name] = [by_text.get(part, by_text.get(part.strip(), part)) for part in parts]
    plain = ("k", "alpha", "max_size", "strategy", "beam_width", "redundant", "threads", "memory")
    for name in (*plain, "checkpoint", "checkpoint_seconds"):
        if getattr(args, name) is not None:
            options[name] = getattr(args, name)

    default, rules = "auto", dict[Hashable, Any]()
    for given in args.binning or ():
        column, equals, rule = given.rpartition("=")
        if equals:
            rules[by_text.get(column, column)] = _rule(rule)
        else:
            default = _rule(rule)
    if rules and default != "auto":
        skip = {*options["target"], *options.get("categorical", ())}
        ordered = (label for label, dtype in frame.dtypes.items() if dtype.kind in "iufmM")
        rules = {label: default for label in ordered if label not in skip} | rules
    return options | {"binning": rules or default}


def _rule(text: str) -> Any:
    if match := re.fullmatch(r"([a-z]+):(\d+)", text):
        return match[1], int(match[2])
    return [cut.strip() for cut in text.split(",")] if re.search(r"\d", text) else text


def _seconds(text: str) -> float | None:
    try:
        return None if text.lower() in ("none", "inf") else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give seconds, or none; got {text!r}") from None


def _bytes(text: str) -> int:
    match = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) ?(?:([kmgt])i?)?b?", text.lower())
    if not match:
        raise argparse.ArgumentTypeError(f"give a size such as 500MB or 4GB; got {text!r}")
    return int(float(match[1]) * 1024 ** " kmgt".index(match[2] or " "))
