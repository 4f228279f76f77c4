"""All that a program can rely on, as JSON.

On a release, pin it: python -m tests.promises.surface > tests/promises/released-COMMIT.json
"""

import contextlib
import dataclasses
import inspect
import io
import json
import tempfile
from pathlib import Path

import pandas as pd

import dora_nb as dora
import dora_nb.sklearn
from dora_nb._cli import arguments, main

# The other classes come only from functions, so their constructors are private.
CONSTRUCTED = ("Search", "ReliableSelector")


def parameters(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def signatures():
    """Give each public name its parameters, or None if it is not called."""
    found = {}
    for module in (dora, dora.charts, dora.datasets, dora_nb.sklearn):
        for name in module.__all__:
            public, path = getattr(module, name), f"{module.__name__}.{name}"
            called = name in CONSTRUCTED or not inspect.isclass(public)
            found[path] = parameters(public) if called else None
            if not inspect.isclass(public):
                continue
            ours = [base for base in public.__mro__ if base.__module__.startswith("dora_nb")]
            members = {member for base in ours for member in vars(base)}
            members |= set(getattr(public, "__dataclass_fields__", ()))
            for member in sorted(each for each in members if each[0] != "_"):
                value = getattr(public, member, None)
                found[f"{path}.{member}"] = parameters(value) if inspect.isroutine(value) else None
    return found


def flags():
    """Give each flag the number of values that it takes."""
    actions = arguments.build_parser()._actions
    return {flag: action.nargs for action in actions for flag in action.option_strings}


def json_keys():
    def paths(node, prefix):
        if isinstance(node, dict):
            return {p for key in node for p in (prefix + key, *paths(node[key], f"{prefix}{key}."))}
        return paths(node[0], prefix) if isinstance(node, list) and node else set()

    def printed(*flags):
        with contextlib.redirect_stdout(io.StringIO()) as out:
            main([*map(str, flags), "--json"])
        return json.loads(out.getvalue())

    with tempfile.TemporaryDirectory() as folder:
        dora.datasets.tic_tac_toe().to_csv(boards := Path(folder, "boards.csv"), index=False)
        postcodes().to_csv(towns := Path(folder, "towns.csv"), index=False)
        model, rules = Path(folder, "model.json"), Path(folder, "rules.json")
        extras = "--column-report", "--significance", "3"
        outputs = {
            "": printed(boards, "-t", "x_wins", *extras, "--save", model),
            "without a target: ": printed(towns, "--violations", "--save", rules),
            "--apply: ": printed(boards, "--apply", model),
            "--check: ": printed(towns, "--check", rules, "--violations"),
        }
    return sorted(path for prefix, output in outputs.items() for path in paths(output, prefix))


def postcodes():
    """A table with one dependency, which one row breaks."""
    frame = pd.DataFrame({"postcode": [row % 6 for row in range(300)]})
    frame["town"] = (frame["postcode"] // 2).where(frame.index > 0, 2)
    return frame


def findings():
    """A finding for each kind of target, since their frames and figures differ."""
    x = pd.Series(range(300)) * 37 % 101
    targets = {"two classes": x > 50, "classes": (x // 34).map("abc".__getitem__), "number": x / 7}
    return {
        kind: dora.explain(pd.DataFrame({"x": x, "y": y}), "y", progress=False)
        for kind, y in targets.items()
    }


def columns():
    """Give the columns of each DataFrame, and the fields of each record, in order."""
    boards = dora.datasets.tic_tac_toe()
    result = dora.discover(boards, "x_wins", progress=False)
    listed = dora.dependencies(postcodes(), progress=False)
    frames = {
        "Result.to_frame": result.to_frame(),
        "Result.column_report": result.column_report(),
        "Search.history": result.search.history,
        "Dependency.table": result[0].table(margins=True),
        "Dependency.rule": result[0].rule(),
        "Dependency.exceptions": result[0].exceptions(),
        "Dependency.contributions": result[0].contributions(),
        "Dependency.additions": result[0].additions(),
        "Dependency.segments": result[0].segments(),
        "Dependency.violations": result[0].violations(),
        "Dependency.check": result[0].check(boards),
        "Result.by_size": result.by_size(),
        "Finding.to_frame": result.finding().to_frame(),
        "Dependencies.to_frame": listed.to_frame(),
        "Dependencies.violations": listed.violations(),
        "Dependencies.violations(data)": listed.violations(postcodes()),
        "Dependencies.check": listed.check(postcodes()),
        "Profile.to_frame": dora.profile(boards, max_size=1, progress=False).to_frame(),
        "datasets.tic_tac_toe": boards,
        "datasets.monk": dora.datasets.monk(),
        "datasets.planted": dora.datasets.planted(),
    }
    for kind, finding in findings().items():
        frames[f"Finding.drivers, {kind}"] = finding.drivers()
        frames[f"Finding.effects, {kind}"] = finding.effects("x")
        frames[f"Finding.segments, {kind}"] = finding.segments()
    records = {
        kind.__name__: [field.name for field in dataclasses.fields(kind)]
        for kind in (dora.Step, dora.Child, dora.Stats)
    }
    return {name: list(frame.columns) for name, frame in frames.items()} | records


def performance_keys():
    return {kind: sorted(finding.performance) for kind, finding in findings().items()}


PARTS = {part.__name__: part for part in (signatures, flags, json_keys, columns, performance_keys)}

if __name__ == "__main__":
    blocks = []
    for title, part in PARTS.items():
        if isinstance(content := part(), dict):
            lines = ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in content.items())
            blocks.append(f'"{title}": {{\n{lines}\n}}')
        else:
            blocks.append(f'"{title}": {json.dumps(content)}')
    print("{\n" + ",\n".join(blocks) + "\n}")
