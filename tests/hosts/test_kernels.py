"""The explorer in kernels that no person drives, or that tie messages to a context."""

import contextvars
import gzip
import json
from types import SimpleNamespace

import pytest

import dora_nb as dora
from dora_nb._widget import assets, kernel
from tests.widget.page import until


def test_updates_are_sent_in_the_cells_context():
    """ipykernel 7.0 keeps the request in a context variable, and cannot send without it."""
    request, seen = contextvars.ContextVar("request"), []
    request.set("cell")
    explorer = dora.explore(dora.datasets.monk(), "holds", start=False)
    explorer.observe(lambda _: seen.append(request.get(None)), "_frame")
    explorer.resume()
    until(lambda: explorer._frame["state"] == "done" and not explorer._detail["pending"])
    explorer.close()
    assert set(seen) == {"cell"}


@pytest.mark.parametrize("attended", [True, False])
def test_the_assets_are_in_the_state_only_for_a_person(attended, monkeypatch):
    shell = SimpleNamespace(parent_header={"content": {"allow_stdin": attended}})
    monkeypatch.setattr(kernel, "ipython_shell", lambda: shell)
    holder, sent = assets._AssetHolder(), []
    assert bool(holder.get_state()["_packed"]) == attended
    monkeypatch.setattr(holder, "send", lambda content, buffers: sent.extend(buffers))
    holder._handle_custom_msg({}, [])
    holder.close()
    assert "vegaEmbed" in json.loads(gzip.decompress(*sent))["runtime"]
