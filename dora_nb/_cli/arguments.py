"""The command's flags, and how their text becomes the options of `discover` or `dependencies`."""

import argparse
import importlib.metadata
import re
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any, NoReturn

import pandas as pd

from dora_nb._base.errors import DoraError, suggest
from dora_nb._base.options import Declared, Form, Option
from dora_nb._base.positions import Positions
from dora_nb._data.options import CodingOptions, advice_on
from dora_nb._io.options import ReadOptions
from dora_nb._io.reader import read_file
from dora_nb._search.checkpoint.keeper import KeepingOptions
from dora_nb._search.minimal.options import GapOptions, Threshold
from dora_nb._search.options import Options

FORMATS = ("table", "json", "csv", "html")

# The command does one of four jobs. Each takes these flags, and refuses those of the others.
_ALWAYS = {"file", "format", "output", "progress", *ReadOptions.declared()}
_FOR_CHECKING = {*_ALWAYS, "check", "violations"}
_FOR_APPLYING = {*_ALWAYS, "apply"}
_OF_ANY_SEARCH = ("include", "exclude", "counts", "max_size", "threads", "time_limit", "progress")
_OF_DEPENDENCIES = ("targets", *Threshold.declared(), *GapOptions.declared())
_ONLY_FOR_LISTING = {*_OF_DEPENDENCIES, "violations"}
_FOR_LISTING = {*_ALWAYS, *_OF_ANY_SEARCH, *_ONLY_FOR_LISTING, "categorical", "client", "save"}

_DESCRIPTION = """\
Find the sets of columns that best determine a target column. A set's score is
the share of the target's entropy that it explains, less what chance would.
Without --target, list every minimal dependency of the table."""

_EXAMPLES = """\
examples:
  dora-nb survey.csv --target churn
  dora-nb survey.xlsx --target churn --exclude name,email --significance
  dora-nb survey.csv --target churn --binning age=18,65 --categorical zip
  dora-nb survey.csv --target churn --output report.html
  dora-nb wide.parquet --target y --time-limit none --checkpoint run.dora
  dora-nb orders.csv --min-score 0.85 --violations
  dora-nb june.csv --min-score 1 --save rules.json
  dora-nb july.csv --check rules.json --violations
  dora-nb june.csv --target churn --save model.json
  dora-nb july.csv --apply model.json --output predictions.csv

Progress and warnings go to standard error. The exit status is 0 after a search,
also one cut short, 1 if --check finds a dependency broken or --apply meets an
unknown value, and 2 after a mistake in the command or the file."""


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
                ours = CodingOptions.declared() | Options.declared()
                advice = advice_on(flag[2:].replace("-", "_"), ours, "--{}")
                raise DoraError(f"There is no option {flag}. {advice or suggest(flag, flags)}")
        args = self.parse_args(argv)
        for name, value in vars(args).items():
            if value != self.get_default(name) and (complaint := _misplaced(name, args)):
                self.error(f"--{name.replace('_', '-')} {complaint}")
        return args


def _misplaced(name: str, args: argparse.Namespace) -> str:
    """Say why a flag does not suit the job that the command was given, or return ""."""
    if args.check is not None:
        return "" if name in _FOR_CHECKING else "does not go with --check, which runs no search"
    if args.apply is not None:
        return "" if name in _FOR_APPLYING else "does not go with --apply, which runs no search"
    if not args.target:
        return "" if name in _FOR_LISTING else "needs --target"
    if name in _ONLY_FOR_LISTING:
        return "is for listing every dependency: leave out --target"
    return ""


def build_parser() -> Parser:
    """Return the parser. A search flag that is left out keeps the default of `discover`."""
    parser = Parser(
        prog="dora-nb",
        usage="dora-nb FILE [--target COLUMN] [options]",
        description=_DESCRIPTION,
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="CSV, Excel, SPSS, Stata, SAS, Parquet, JSON, ARFF and more")
    add("--version", action="version", version=importlib.metadata.version("dora-nb"))

    add = parser.add_argument_group("columns (list several with commas)").add_argument
    add("--target", "-t", metavar="COLUMN", action="append",
        help="the column to explain; several make a joint target")  # fmt: skip
    _add_flags(add, CodingOptions)

    add = parser.add_argument_group("search").add_argument
    _add_flags(add, Options)
    add("--time-limit", type=_seconds, default=60.0, metavar="S",
        help="seconds until the best so far is printed, or none (default: 60)")  # fmt: skip
    _add_flags(add, KeepingOptions)
    add("--client", metavar="ADDRESS", help="search on the Dask cluster with this scheduler")

    add = parser.add_argument_group("without --target (--max-size is then 2)").add_argument
    _add_flags(add, Threshold)
    _add_flags(add, GapOptions)
    add("--targets", metavar="COLUMN", action="extend", nargs="+",
        help="list only what determines these, one at a time")  # fmt: skip
    add("--violations", action="store_true", help="add the values that break a dependency")

    add = parser.add_argument_group("for another file").add_argument
    add("--save", metavar="PATH", help="write the model or, without --target, the dependencies")
    add("--apply", metavar="PATH", help="predict the rows of FILE by the model that --save wrote")
    add("--check", metavar="PATH", help="hold FILE to the dependencies that --save wrote")

    add = parser.add_argument_group("output").add_argument
    add("--format", choices=FORMATS, help="default: by the ending of --output, or else table")
    add("--json", dest="format", action="store_const", const="json", help="same as --format json")
    add("--output", "-o", metavar="PATH", help="write to this file, not to standard output")
    add("--column-report", action="store_true", help="add each column's type, bins and gaps")
    add("--significance", type=int, nargs="?", const=199, metavar="N",
        help="test whether the best set is real, by N more searches (default: 199)")  # fmt: skip
    add("--seed", type=int, default=0, metavar="N", help="for --significance (default: 0)")
    add("--progress", action=argparse.BooleanOptionalAction, default=True,
        help="show progress bars (default: yes)")  # fmt: skip

    _add_flags(
        parser.add_argument_group("reading FILE (default: detected)").add_argument, ReadOptions
    )
    return parser


def _add_flags(add: Callable[..., object], options: type[Declared]) -> None:
    """Add a flag for each option. One that is left out is None, and so keeps its default."""
    forms: dict[Form, dict[str, Any]] = {
        "count": {"type": int, "metavar": "N"},
        "number": {"type": float, "metavar": "X"},
        "word": {"metavar": "TEXT"},
        "words": {"metavar": "TEXT", "action": "append"},
        "path": {"metavar": "PATH"},
        "switch": {"action": argparse.BooleanOptionalAction},
        "column": {"metavar": "COLUMN", "nargs": 1},
        "columns": {"metavar": "COLUMN", "action": "extend", "nargs": "+"},
        "bytes": {"type": _bytes, "metavar": "SIZE"},
        "binning": {"metavar": "[COLUMN=]METHOD", "action": "append"},
    }
    for name, known in options.declared().items():
        flags = ["--" + name.replace("_", "-")]
        if len(name) == 1:
            flags.append("-" + name)
        add(*flags, **forms[known.form], help=known.help + _default_text(known))


def _default_text(known: Option) -> str:
    if known.default in (None, ()):
        return ""
    if known.form == "switch":
        return f" (default: {'yes' if known.default else 'no'})"
    if known.form == "bytes":
        return f" (default: {known.default / 2**30:g}GB)"
    return f" (default: {known.default:{'g' if known.form == 'number' else ''}})"


def read_options(args: argparse.Namespace) -> ReadOptions:
    """Return what the flags say about reading the file."""
    given = {name: getattr(args, name) for name in ReadOptions.declared()}
    return ReadOptions(**{name: value for name, value in given.items() if value is not None})


def table(args: argparse.Namespace) -> pd.DataFrame:
    """Read the file as the flags say. Categorical columns stay as they were typed."""
    pick_labels = partial(_labels, args.categorical or [])
    return read_file(args.file, read_options(args), args.progress, pick_labels)


def _labels(given: list[str], columns: Iterable[Hashable]) -> list[Hashable]:
    """Return the labels that a flag names. A comma separates names, unless it is part of one."""
    by_text = {str(label): label for label in columns}
    parts = (part for x in given for part in ([x] if x in by_text else x.split(",")))
    return [by_text.get(part, by_text.get(part.strip(), part)) for part in parts]


def listing_options(args: argparse.Namespace, frame: pd.DataFrame) -> dict[str, Any]:
    """Return the arguments of `dependencies`, but for the data and the client."""
    given = {name: getattr(args, name) for name in (*_OF_ANY_SEARCH, *_OF_DEPENDENCIES)}
    options = {name: value for name, value in given.items() if value is not None}
    for name in options.keys() & {"targets", *CodingOptions.declared()}:
        options[name] = _labels(options[name], frame.columns)
    named = _labels(args.categorical or [], frame.columns)
    Positions(frame.columns.tolist()).find_all(named, "named in categorical")
    return options | {"time_limit": args.time_limit}


def search_options(args: argparse.Namespace, frame: pd.DataFrame) -> dict[str, Any]:
    """Return the arguments of `discover`, but for the data and the client."""
    by_text = {str(label): label for label in frame.columns}
    options = {
        "target": _labels(args.target, frame.columns),
        "time_limit": args.time_limit,
        "progress": args.progress,
    }
    for name, known in (
        CodingOptions.declared() | Options.declared() | KeepingOptions.declared()
    ).items():
        if (given := getattr(args, name)) is not None:
            names_columns = known.form in ("column", "columns")
            options[name] = _labels(given, frame.columns) if names_columns else given

    default, by_column = "auto", dict[Hashable, Any]()
    for given in args.binning or ():
        column, equals, text = given.rpartition("=")
        if equals:
            by_column[by_text.get(column, column)] = _binning(text)
        else:
            default = _binning(text)
    if by_column and default != "auto":
        skip = {*options["target"], *options.get("categorical", ())}
        ordered = (label for label, dtype in frame.dtypes.items() if dtype.kind in "iufmM")
        by_column = {label: default for label in ordered if label not in skip} | by_column
    return options | {"binning": by_column or default}


def _binning(text: str) -> Any:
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
