"""numba's cache may be damaged or full."""

import errno

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from dora_nb._base.jit import is_ready, kernel


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Give a function that makes the same kernel anew, as another process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def make():
        @kernel
        def double(x):
            return 2 * x

        return double

    return make


def is_loaded(double):
    assert double(21) == 42
    return bool(double.stats.cache_hits)


def test_a_cached_kernel_is_seen_to_be_ready_without_loading_it(fresh, monkeypatch):
    """`is_ready` reads numba's private index, and says no if that fails in any way.

    If a new numba changed the index, `explain` would stay on the slow search without a word.
    """
    assert not is_ready(fresh())
    fresh()(21)
    cached = fresh()
    assert is_ready(cached) and not cached.overloads
    assert is_loaded(cached)
    codegen = numba.core.registry.cpu_target.target_context.codegen()
    monkeypatch.setattr(codegen, "magic_tuple", lambda: ("another", "kind of", "CPU"))
    assert not is_ready(fresh())


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_cut_file_is_compiled_again_and_replaced(fresh, tmp_path, suffix, kept):
    assert not is_loaded(fresh())
    (file,) = tmp_path.rglob(f"*.{suffix}")
    content = file.read_bytes()
    file.write_bytes(content[: int(kept * len(content))])
    assert [is_loaded(fresh()), is_loaded(fresh())] == [False, True]


def disk_full(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_full_disk_costs_only_time(fresh, monkeypatch):
    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", disk_full)
    assert [is_loaded(fresh()), is_loaded(fresh())] == [False, False]


def test_half_a_save_does_not_lead_to_other_code(fresh, tmp_path, monkeypatch):
    fresh()(1)
    next(tmp_path.rglob("*.nbi")).write_bytes(b"")
    with monkeypatch.context() as patch:
        patch.setattr(IndexDataCacheFile, "_save_data", disk_full)
        assert fresh()(0.25) == 0.5
    assert fresh()(0.25) == 0.5
