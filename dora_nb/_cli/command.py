"""Read the file, search, and write the result."""

import argparse
import contextlib
import json
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from dora_nb._api.dependencies import dependencies
from dora_nb._api.discover import discover
from dora_nb._api.facade import unwrap
from dora_nb._api.finding import Finding
from dora_nb._api.result import Result
from dora_nb._base import wording
from dora_nb._base.errors import DoraError, DoraWarning, require
from dora_nb._base.output import write_bytes
from dora_nb._base.progress import showing
from dora_nb._cli.applying import apply_model, save_model
from dora_nb._cli.arguments import FORMATS, build_parser, listing_options, search_options, table
from dora_nb._cli.checking import check_file, save_dependencies
from dora_nb._cli.dependencies_output import aligned, listing_text
from dora_nb._text.core import core_sentences


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):  # Not every terminal can show α, or a column's name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", DoraWarning)
            warnings.showwarning = lambda message, *_, **__: _tell("warning", message)
            return _run(build_parser().parse(list(sys.argv[1:] if argv is None else argv)))
    except DoraError as error:
        _tell("error", error)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # The reader, such as head, has had enough.
        _drop_output()
    return 0


def _tell(kind: str, message: object) -> None:
    text = str(message).replace("result.search.run() goes on", "a longer --time-limit proves more")
    print(f"dora-nb: {kind}: {wording.one_line(text)}", file=sys.stderr)


def _run(args: argparse.Namespace) -> int:
    """Do the job that the flags ask for, and return the exit status."""
    ending = Path(args.output or "").suffix.lower().lstrip(".")
    form = args.format or (ending if ending in FORMATS else "table")
    _check_before_searching(args, form)
    if args.check is not None:
        return _check(args, form)
    if args.apply is not None:
        text, has_unknown = apply_model(args, form)
        return _write_with_status(text, args.output, form, has_unknown)
    if args.target:
        _explain(args, table(args), form)
    else:
        _list_all(args, table(args), form)
    return 0


def _check(args: argparse.Namespace, form: str) -> int:
    text, summary, is_broken = check_file(args, form)
    if form == "csv":
        _tell("note", summary)
    return _write_with_status(text, args.output, form, is_broken)


def _write_with_status(text: str, path: str | None, form: str, has_failed: bool) -> int:
    try:
        _write(text, path, form)
    except BrokenPipeError:  # The exit status must still tell a pipeline what was found.
        _drop_output()
    return 1 if has_failed else 0


def _drop_output() -> None:
    """Keep Python from complaining at its exit that standard output is closed."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _list_all(args: argparse.Namespace, frame: pd.DataFrame, form: str) -> None:
    with _client(args.client) as client:
        found = dependencies(frame, client=client, **listing_options(args, frame))
    if form == "csv":
        for remark in (found.summary, *found.notes):
            _tell("note", remark)
    try:
        _write(listing_text(found, form, args.violations), args.output, form)
    finally:  # If either file cannot be written, the other still is.
        if args.save is not None:
            _tell("note", save_dependencies(found, args.save))


def _explain(args: argparse.Namespace, frame: pd.DataFrame, form: str) -> None:
    with _client(args.client) as client:
        result = discover(frame, client=client, **search_options(args, frame))
        with showing(args.progress):
            finding = result.finding()
        test = None
        if args.significance is not None:
            test = result.significance(args.significance, args.seed, progress=args.progress)

    if form == "json":
        facts = _facts(result, finding, test, args.column_report)
        text = json.dumps(facts, indent=2, default=str) + "\n"
    elif form == "table":
        report = _report(result) if args.column_report else ""
        core = core_sentences(unwrap(finding), beside_sets=True)
        listed = unwrap(result).words().text([core] if core else [])
        sections = [repr(finding), listed, test.summary if test else "", report]
        text = "\n\n".join(filter(None, sections)) + "\n"
    elif form == "html":
        text = result.to_html(significance=test or False) or ""
    else:
        text = result.to_csv()
        for remark in (
            *filter(None, finding.summary.splitlines()),
            result.summary,
            *result.notes,
            *([test.summary] if test else []),
        ):
            _tell("note", remark)  # A CSV file has no place for them.
    try:
        _write(text, args.output, form)
    finally:  # If either file cannot be written, the other still is.
        if args.save is not None:
            _tell("note", save_model(finding, args.save))


def _check_before_searching(args: argparse.Namespace, form: str) -> None:
    """Refuse now what would otherwise fail only after a long search."""
    if args.significance is not None and args.significance < 1:
        raise DoraError(f"--significance needs 1 or more permutations; got {args.significance}.")
    if args.seed < 0:
        raise DoraError(f"--seed must be 0 or more; got {args.seed}.")
    if args.column_report and form == "csv":
        raise DoraError("CSV has no place for --column-report. Choose table, json or html.")
    if not args.target and form == "html":
        raise DoraError("The HTML report needs --target. Choose table, json or csv.")
    if args.save is not None:
        _check_writable("--save", args.save, [args.file, args.checkpoint, args.output])
    if args.output is not None:
        others = [args.file, args.checkpoint, args.check, args.apply]
        _check_writable("--output", args.output, others)


def _check_writable(flag: str, path: str, others: Sequence[str | None]) -> None:
    """Refuse a path that cannot be written, or that is one of the command's other files."""
    real = os.path.realpath(os.path.expanduser(path))
    if real in (os.path.realpath(os.path.expanduser(other)) for other in others if other):
        raise DoraError(f"{flag} would overwrite {path}. Give it another name.")
    place = real if os.path.exists(real) else os.path.dirname(real)
    if os.path.isdir(real) or not (os.path.exists(path) or os.access(place, os.W_OK)):
        raise DoraError(f"Cannot write {path}. Name a file in a folder that exists.")


@contextlib.contextmanager
def _client(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    distributed = require("distributed", "cluster", "--client")
    try:
        client = distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise DoraError(f"No Dask scheduler answers at {address} ({error}).") from error
    with client:
        yield client


def _facts(result: Result, finding: Finding, test: Any, with_report: bool) -> dict[str, Any]:
    figures = ("columns", "score", "raw", "chance", "adjusted")
    facts = {
        "finding": {
            "summary": finding.summary,
            "columns": finding.columns,
            "related": finding.related,
            "drivers": finding.drivers().to_dict("records"),
            "performance": finding.performance,
            "cautions": finding.cautions,
            "candidates": finding.to_frame().to_dict("records"),
        },
        "target": unwrap(result).table.target_labels,
        "rows": unwrap(result).table.n_cases,
        "certified_alpha": result.certified_alpha,
        "certified_size": result.certified_size,
        "results": [{name: getattr(found, name) for name in figures} for found in result],
        "summary": result.summary,
        "notes": result.notes,
        "stats": vars(result.stats),
    }
    if test is not None:
        facts["significance"] = {"p_value": test.p_value, "summary": test.summary}
    if with_report:
        facts["column_report"] = result.column_report().to_dict("records")
    return facts


def _report(result: Result) -> str:
    report = result.column_report()
    report["cuts"] = [
        ", ".join(f"{cut:.6g}" if isinstance(cut, float) else str(cut) for cut in cuts)
        for cuts in report["cuts"]
    ]
    return aligned(report)


def _write(text: str, path: str | None, form: str) -> None:
    if path is not None:
        # Excel needs the byte-order mark to read a CSV file as UTF-8.
        content = text.encode("utf-8-sig" if form == "csv" else "utf-8", "backslashreplace")
        try:
            write_bytes(content, path)
            return
        except DoraError as error:
            _write(text, None, form)
            raise DoraError(f"{error} The result went to standard output.") from error
    if form != "table" and hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
    sys.stdout.write(text)
    sys.stdout.flush()
