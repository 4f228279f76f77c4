"""Altair charts that show in a notebook with no network.

Altair's own output loads Vega from a CDN. These subclasses hand the spec to the front end's
built-in renderer instead, with a PNG for viewers that run no scripts. Altair copies a chart
through its class, so they stay offline when restyled.
"""

from __future__ import annotations

import base64
import functools
import hashlib
import json
import os
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from dora_nb._base.errors import DoraError
from dora_nb._base.output import write_bytes
from dora_nb.charts._altair import alt
from dora_nb.charts._renderer import NotDrawn, render
from dora_nb.charts._theme import Theme, config, host_config

Rows: TypeAlias = dict[str, list[dict[str, Any]]]
AnyChart: TypeAlias = (
    "alt.Chart | alt.LayerChart | alt.HConcatChart | alt.VConcatChart | alt.ConcatChart"
    " | alt.FacetChart"
)
_CLASS_NAMES = ("Chart", "LayerChart", "HConcatChart", "VConcatChart", "ConcatChart", "FacetChart")

# JupyterLab renders Vega-Lite up to version 5, so the specs keep to what that version has.
_MIME = "application/vnd.vegalite.v5+json"
_SCHEMA = "https://vega.github.io/schema/vega-lite/v5.json"
# SVG cannot hold control codes, so they become symbols such as ␛. Non-characters become U+FFFD.
_STAND_INS = {code: 0x2400 + code for code in range(32) if chr(code) not in "\t\n\r"}
_STAND_INS |= dict.fromkeys([*range(0xD800, 0xE000), 0xFFFE, 0xFFFF], 0xFFFD)
# As in Altair's default theme.
_VIEW = {"view": {"continuousWidth": 300, "continuousHeight": 300}}
_transformer_lock = threading.RLock()


def offline(chart: AnyChart) -> AnyChart:
    """Return a copy of your own Altair chart that, like those here, shows with no network.

    Examples
    --------
    >>> import dora_nb as dora
    >>> import altair as alt
    >>> mine = alt.Chart(dora.datasets.tic_tac_toe()).mark_bar().encode(x="centre", y="count()")
    >>> dora.charts.offline(mine).mark
    'bar'
    """
    copy = chart.copy(deep=False)
    object.__setattr__(copy, "__class__", _subclasses().get(type(chart), type(chart)))
    return copy


def bind(spec: AnyChart, rows: Rows, *, theme: Theme = "light") -> AnyChart:
    """Return a spec written on `alt.NamedData` as a chart that holds its rows."""
    chart = offline(spec)
    chart["datasets"] = rows
    if theme != "light":  # Light is added on output: Altair cannot combine configured charts.
        own = plain_spec(spec, validate=False).get("config", {})
        chart["config"] = alt.Config(**_merged(config(theme), own))
    return chart


def plain_spec(chart: AnyChart, *args: Any, **kwargs: Any) -> dict[str, Any]:
    """Return `to_dict` as it is under Altair's defaults, whatever theme or transformer is set."""
    rows: Rows = {}
    # Altair applies its global theme, and VegaFusion, to the top level only.
    part = {"top_level": False, "pre_transform": False, "datasets": rows}
    kwargs["context"] = (kwargs.get("context") or {}) | part
    with _transformer_lock, alt.data_transformers.enable("default", max_rows=None):
        spec = alt.TopLevelMixin.to_dict(chart, *args, **kwargs)
    if rows:
        spec["datasets"] = spec.get("datasets", {}) | rows
    return {"$schema": alt.SCHEMA_URL} | spec | {"config": _merged(_VIEW, spec.get("config", {}))}


class _Offline:
    """What the subclasses add to Altair's classes."""

    def to_dict(self, *args: Any, format: str = "vega-lite", **kwargs: Any) -> dict[str, Any]:
        context = kwargs.get("context") or {}
        if not context.get("top_level", True):
            part = super().to_dict(*args, **kwargs)  # type: ignore[misc]
            return _hoist_rows(part, context.setdefault("datasets", {}))
        if format == "vega":
            return dict(render("vegalite_to_vega", self.to_dict(*args, **kwargs)))
        spec = plain_spec(self, *args, format=format, **kwargs)  # type: ignore[arg-type]
        return dict(_drawable(spec | {"config": _merged(config(), spec["config"])}))

    def to_html(self, *args: Any, **kwargs: Any) -> str:
        """Return a page, as Altair does."""
        return str(render("to_html", self.to_dict(), *args, **kwargs))

    def save(self, fp: Any, format: str | None = None, *args: Any, **kwargs: Any) -> None:
        """Save as Altair does, except that HTML holds its scripts unless told otherwise."""
        path = Path(fp) if isinstance(fp, str | os.PathLike) else None
        format = format or (path.suffix[1:] if path else None)
        if not format:
            raise DoraError('Give a file name such as "chart.png", or format="png".')
        if format == "json":
            return super().save(fp, format, *args, **kwargs)  # type: ignore[misc,no-any-return]
        if format == "html":
            kwargs.setdefault("inline", True)
        content = render("save", self.to_dict(), format, *args, **kwargs)
        if path is None:
            fp.write(content)
        elif isinstance(content, str):
            write_bytes(content.encode(kwargs.get("encoding", "utf-8")), path)
        else:
            write_bytes(content, path)

    def _repr_mimebundle_(self, *args: Any, **kwargs: Any) -> Any:
        spec = self.to_dict()
        own = plain_spec(self, validate=False)["config"]  # type: ignore[arg-type]
        live = {
            "$schema": _SCHEMA,
            "config": _drawable(_merged(host_config(), own)),
            "usermeta": _merged({"embedOptions": {"renderer": "svg"}}, spec.get("usermeta", {})),
        }
        bundle = {_MIME: spec | live, "text/plain": repr(self)}
        try:
            bundle["image/png"] = base64.b64encode(render("vegalite_to_png", spec)).decode()
        except NotDrawn as error:  # A front end that draws Vega-Lite itself still shows it.
            bundle["text/plain"] = f"{self!r}\n{error}"
        return bundle

    def __repr__(self) -> str:
        description = getattr(self, "description", None)
        return (
            f"<Altair chart: {description}>" if isinstance(description, str) else "<Altair chart>"
        )

    def __add__(self, other: Any) -> Any:
        return offline(super().__add__(other))  # type: ignore[misc]

    def __and__(self, other: Any) -> Any:
        return offline(alt.vconcat(self, other))  # type: ignore[arg-type]

    def __or__(self, other: Any) -> Any:
        return offline(alt.hconcat(self, other))  # type: ignore[arg-type]


@functools.cache
def _subclasses() -> dict[type, type]:
    """Return the offline subclass of each of Altair's chart classes."""
    bases = (getattr(alt, name) for name in _CLASS_NAMES)
    return {base: type(base.__name__, (_Offline, base), {"__module__": __name__}) for base in bases}


def __getattr__(name: str) -> type:
    """Let pickle find the subclasses by their names."""
    if name not in _CLASS_NAMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _subclasses()[getattr(alt, name)]


def _drawable(node: Any) -> Any:
    """Replace the characters that SVG cannot hold: vl-convert aborts the process on them."""
    if isinstance(node, str):
        return node.translate(_STAND_INS)
    if isinstance(node, list | tuple):
        return [_drawable(item) for item in node]
    if isinstance(node, dict):
        return {_drawable(key): _drawable(value) for key, value in node.items()}
    return node


def _merged(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in over.items():
        nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merged(base[key], value) if nested else value
    return merged


def _hoist_rows(spec: dict[str, Any], shared: Rows) -> dict[str, Any]:
    """Move a part's rows up to the combined chart, under names that no other part uses."""
    names = {}
    for name, rows in spec.pop("datasets", {}).items():
        digest = hashlib.sha256(json.dumps(rows).encode()).hexdigest()[:12]
        names[name] = f"{name}_{digest}"
        shared[names[name]] = rows

    def renamed(node: Any) -> Any:
        if isinstance(node, list):
            return [renamed(item) for item in node]
        if not isinstance(node, dict):
            return node
        copy = {key: renamed(value) for key, value in node.items()}
        if isinstance(data := node.get("data"), dict) and data.get("name") in names:
            copy["data"] = data | {"name": names[data["name"]]}
        return copy

    return dict(renamed(spec))
