"""What every page needs once: the Vega runtime, the Altair specs and the themes."""

import functools
import gzip
import hashlib
import json
import sys
from collections.abc import Callable, Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from dora_nb import charts
from dora_nb._widget.kernel import running_request
from dora_nb.charts import (
    _contingency,
    _drivers,
    _effects,
    _forecast,
    _neighbours,
    _null,
    _progress,
    _queue,
    _rates,
    _sizes,
    _top_k,
    _tree,
)
from dora_nb.charts._disk_cache import cached_on_disk
from dora_nb.charts._display import AnyChart, plain_spec
from dora_nb.charts._renderer import NotDrawn
from dora_nb.charts._runtime import vega_runtime
from dora_nb.charts._theme import config


def _compact(spec: Callable[..., AnyChart]) -> Callable[[], AnyChart]:
    return functools.partial(spec, compact=True)


# Each chart's spec, and the Vega signal that the page may stretch to fill its box.
_CHARTS: dict[str, tuple[Callable[[], AnyChart], str | None]] = {
    "drivers": (_drivers.drivers_spec, None),
    "effects": (_effects.effects_spec, None),
    "rates": (_rates.rates_spec, None),
    "top_k": (_top_k.compact_top_k_spec, None),
    "sizes": (_sizes.sizes_spec, "width"),
    "gap": (_compact(_progress.gap_spec), "width"),
    "queue_size": (_compact(_progress.queue_size_spec), "width"),
    "queue": (_compact(_queue.queue_spec), "width"),
    "forecast": (lambda: _forecast.forecast_spec().properties(height=170), "width"),
    "tree": (_compact(_tree.tree_spec), "width"),
    "expansion": (_compact(_tree.expansion_spec), None),
    "contingency": (_compact(_contingency.contingency_spec), None),
    "rule": (_contingency.rule_spec, None),
    "null": (_compact(_null.null_spec), None),
    "significance": (_compact(_null.significance_spec), None),
    "contributions": (_neighbours.contributions_spec, None),
    "additions": (_neighbours.additions_spec, None),
}


class _AssetHolder(anywidget.AnyWidget):
    """Never shown: it holds the assets once for all explorers, or sends them to a page that asks.

    A page's request would wait behind a busy cell, so normally the assets are in the widget's
    state. They are left out when a program such as nbclient runs the notebook, because it would
    store that state in the file.
    """

    _esm = "export default {};\n"
    _packed = traitlets.Bytes().tag(sync=True)

    def __init__(self) -> None:
        super().__init__(_packed=b"" if _is_unattended() else _packed())
        self.on_msg(lambda *_: self.send({}, [_packed()]))


def _is_unattended() -> bool:
    """Tell whether the running cell came from a client that has nobody to answer `input`."""
    return running_request().get("content", {}).get("allow_stdin") is False


_holder: _AssetHolder | None = None


def assets() -> dict[str, Any]:
    """Return the traits that lead an explorer's page to the assets."""
    global _holder
    marimo = sys.modules.get("marimo")
    if marimo is not None and marimo.running_in_notebook():  # It cannot reach an unseen widget.
        return {"_packed": _packed()}
    if _holder is None or _holder.comm is None:
        _holder = _AssetHolder()
    return {"_shared": _holder}


@functools.cache
def _packed() -> bytes:
    specs = json.loads(cached_on_disk(f"charts-{_specs_version()}.json", _specs))
    themes = {"light": config("light"), "dark": config("dark")}
    try:
        runtime, failure = vega_runtime(), ""
    except NotDrawn as error:
        runtime, failure = "", str(error)
    text = json.dumps({"runtime": runtime, "failure": failure, "charts": specs, "themes": themes})
    return gzip.compress(text.encode(), compresslevel=6, mtime=0)


def _specs() -> str:
    """Build the specs, as JSON. This imports Altair, and takes seconds."""
    specs = {}
    for name, (build, stretch) in _CHARTS.items():
        spec = plain_spec(build(), validate=False)
        datasets = sorted(set(_dataset_names(spec)))
        specs[name] = {"spec": spec, "datasets": datasets, "stretch": stretch}
    return json.dumps(specs)


def _specs_version() -> str:
    """Return a digest of all that the specs depend on: Altair's version, and their source."""
    digest = hashlib.sha256(version("altair").encode())
    for path in Path(__file__), *sorted(Path(charts.__file__).parent.glob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _dataset_names(node: object) -> Iterator[str]:
    if isinstance(node, dict):
        if isinstance(data := node.get("data"), dict) and "name" in data:
            yield data["name"]
        node = list(node.values())
    if isinstance(node, list):
        for item in node:
            yield from _dataset_names(item)
