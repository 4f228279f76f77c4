"""Open the JSON that this package saves, which states its kind and its version."""

import json
from collections import Counter
from typing import Any

from dora_nb._base.errors import DoraError


def parse_versioned(
    text: str | bytes, name: str, *, kind: tuple[str, str], newest: int, what: str, advice: str
) -> dict[str, Any]:
    """Return the object in some JSON, if it is of the right kind and of a known version.

    Parameters
    ----------
    name : str
        The file's name, with which an error starts.
    kind : (str, str)
        The field that states the kind, and the value that it must have.
    newest : int
        The highest ``"version"`` that this release reads.
    what, advice : str
        What users call such a file, and a sentence on how they get one.
    """
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except (RecursionError, ValueError) as error:
        raise DoraError(
            f"{name} is damaged, or is no {what}: it cannot be read as JSON ({error})."
        ) from error
    if not isinstance(content, dict) or content.get(kind[0]) != kind[1]:
        raise DoraError(f"{name} is no {what}. {advice}")
    version = content.get("version")
    if type(version) is not int or version < 1:
        raise DoraError(f"{name} is damaged: its version is wrong. {advice}")
    if version > newest:
        raise DoraError(
            f"{name} is a {what} of version {version}, from a newer release. This one reads up to "
            f"version {newest}. Upgrade dora-nb."
        )
    return content


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Make an object, but refuse a repeated field, of which `json` would keep only the last."""
    if len(fields := dict(pairs)) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise ValueError(f"the field {name!r} is listed twice")
    return fields
