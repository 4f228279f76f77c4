import errno
import hashlib
import io
import os
import random
import signal
import struct
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._base.atomic import replace_file
from dora_nb._search.checkpoint import archive
from dora_nb._search.checkpoint.locking import locked
from dora_nb._search.options import Options
from tests.oracle import AS_CODED, found, hard_table
from tests.support import ROOT


@pytest.fixture
def path(tmp_path):
    """A checkpoint with open and parked nodes."""
    search = dora.Search(dora.datasets.tic_tac_toe(), "x_wins", k=3, alpha=0.7)
    search.run(max_expansions=15)
    search.save(tmp_path / "boards.dora")
    return tmp_path / "boards.dora"


@pytest.mark.parametrize("strategy", ["fast", "paper", "beam"])
def test_a_loaded_search_is_where_the_saved_one_was(strategy, tmp_path):
    frame = hard_table(columns=10).rename(columns={"x1": 7, "x2": ("a", 1)})
    search = dora.Search(frame, "y", strategy=strategy, alpha=0.9)
    before = search.run(max_expansions=9)
    search.save(tmp_path / "a")
    loaded = dora.Search.load(tmp_path / "a")
    assert unwrap(loaded).snapshot() == unwrap(search).snapshot()
    assert loaded.history.equals(search.history)
    assert found(loaded.result) == found(before)
    loaded.alpha = search.alpha = 1
    assert found(loaded.run()) == found(search.run())


def test_options_missing_from_a_file_take_their_defaults(path):
    facts, arrays = archive.read(path)
    del facts["options"]["redundant"], facts["options"]["beam_width"]
    archive.write(path, facts, arrays)
    assert unwrap(dora.Search.load(path)).options == Options(k=3, alpha=0.7)


def test_checkpoint_option_resumes_with_another_alpha(path):
    search = dora.Search(dora.datasets.tic_tac_toe(), "x_wins", k=3, checkpoint=path)
    assert (search.result.stats.expanded, search.alpha) == (15, 1.0)
    search.run()
    assert dora.Search.load(path).result.certified_alpha == 1.0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"k": 4}, "k=3, not 4"),
        ({"strategy": "paper"}, "strategy"),
        ({"max_size": 2}, "max_size"),
        ({"redundant": True}, "redundant"),
        ({"exclude": ["centre"]}, "other data"),
        ({"data": dora.datasets.tic_tac_toe()[1:]}, "other data"),
    ],
)
def test_another_searchs_file_is_refused_and_untouched(path, change, message):
    before = path.read_bytes()
    arguments = {"data": dora.datasets.tic_tac_toe(), "target": "x_wins", "k": 3, **change}
    with pytest.raises(dora.DoraError, match=message):
        dora.discover(**arguments, checkpoint=path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("strategy", ["fast", "paper", "beam"])
@pytest.mark.parametrize("lead", [{}, {"max_expansions": 6}], ids=["finished", "further"])
def test_the_slower_of_two_searches_leaves_the_checkpoint_to_the_other(strategy, lead, tmp_path):
    path, frame = tmp_path / "shared", hard_table(columns=7)
    options = {"strategy": strategy, "checkpoint": path, "threads": 1}
    ahead, behind = (dora.Search(frame, "y", **options) for _ in range(2))
    behind.save(tmp_path / "early")
    ahead.run(**lead)
    before = path.read_bytes()
    behind.run(max_expansions=1)
    dora.Search.load(tmp_path / "early", checkpoint=path)
    assert path.read_bytes() == before
    behind.run()
    assert dora.Search.load(path).done


def test_a_search_that_is_done_at_a_lower_alpha_keeps_the_stronger_proof(path):
    exact, rough = (dora.Search.load(path, alpha=alpha, checkpoint=path) for alpha in (1, 0.5))
    exact.run()
    assert rough.run().certified_alpha < 1
    assert dora.Search.load(path).result.certified_alpha == 1


def test_a_running_search_keeps_another_searchs_file_but_replaces_a_damaged_one(path):
    search = dora.Search.load(path, checkpoint=path)
    dora.Search(dora.datasets.monk(1), "holds").save(path)
    other = path.read_bytes()
    for content, message in [(other, "left untouched"), (other[:8] + b"c" + other[9:], "Upgrade")]:
        path.write_bytes(content)
        with pytest.warns(dora.DoraWarning, match=message):
            search.run(max_expansions=1)
        assert path.read_bytes() == content
    path.write_bytes(other[:-1])
    search.run()
    assert dora.Search.load(path).done


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no flock.")
def test_no_save_falls_between_reading_a_checkpoint_and_replacing_it(path):
    def count_up():
        for _ in range(10):
            with locked(path):
                count = int(path.read_bytes())
                time.sleep(0.001)  # Lets the other threads try.
                replace_file(path, b"%d" % (count + 1))

    path.write_bytes(b"0")
    with ThreadPoolExecutor(3) as pool:
        for future in [pool.submit(count_up) for _ in range(3)]:
            future.result()
    assert path.read_bytes() == b"30"


def test_other_files_are_neither_read_nor_replaced(path, tmp_path):
    search, other = dora.Search.load(path), tmp_path / "data.csv"
    other.write_text("a,b\n1,2\n")
    for action in (search.save, dora.Search.load):
        with pytest.raises(dora.DoraError, match="not a checkpoint"):
            action(other)
        with pytest.raises(dora.DoraError, match="No such file"):
            action(tmp_path / "nowhere" / "x")
    assert other.read_text() == "a,b\n1,2\n"


def test_truncated_altered_and_newer_files(path):
    good, chance = path.read_bytes(), random.Random(0)
    for place in [*range(50), *chance.sample(range(len(good)), 40)]:
        for bad in (good[:place], good[:place] + bytes([good[place] ^ 1]) + good[place + 1 :]):
            path.write_bytes(bad)
            with pytest.raises(dora.DoraError, match=r"damaged|not a checkpoint|Upgrade"):
                dora.Search.load(path)
    path.write_bytes(good[:8] + struct.pack("<I", 99) + good[12:])
    with pytest.raises(dora.DoraError, match=r"format 99.*Upgrade"):
        dora.Search.load(path)


@pytest.mark.parametrize(
    ("name", "spoil"),
    [
        ("node_tails", lambda a: a | np.uint8(255)),
        ("node_tails", np.zeros_like),
        ("node_sets", lambda a: a[:, :1]),
        ("node_sets", lambda a: a.astype(np.int64)),
        ("node_bounds", lambda a: a * np.nan),
        ("node_bounds", lambda a: a[1:]),
        ("best_sets", np.zeros_like),
        ("best_sets", lambda a: a[[0, 0, 0]]),
        ("best_scores", lambda a: a + 0.01),
        ("history", lambda a: a[:, :3]),
        ("table_codes", lambda a: a + 9),
        ("table_codes", lambda a: a[:, 1:]),
        ("candidates", lambda old: [*old, 99]),
        ("options", lambda old: {**old, "k": 1}),
        ("options", lambda old: []),
        ("expanded", lambda old: "many"),
        ("folded", lambda old: 7),
    ],
)
def test_wrong_contents_under_a_right_checksum(path, name, spoil):
    facts, arrays = archive.read(path)
    part = arrays if name in arrays else facts
    part[name] = spoil(part[name])
    archive.write(path, facts, arrays)
    with pytest.raises(dora.DoraError, match="damaged"):
        dora.Search.load(path)


def test_a_pickle_inside_is_not_run(path, tmp_path):
    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    buffer = io.BytesIO()
    np.savez(buffer, facts=np.array([MakesAFolder()], object))
    body = buffer.getvalue()
    path.write_bytes(path.read_bytes()[:12] + hashlib.sha256(body).digest() + body)
    with pytest.raises(dora.DoraError, match="damaged"):
        dora.Search.load(path)
    assert not (tmp_path / "ran").exists()


def test_a_full_disk_keeps_the_last_file_and_the_search(path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    search = dora.Search.load(path, alpha=1.0, checkpoint=path)
    before = path.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(dora.DoraError, match="No space"):
        search.save(path)
    with pytest.warns(dora.DoraWarning, match="No space"):
        assert search.run().certified_alpha == 1.0
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


# One thread saves without a pause, so that a kill often lands inside a save. The other has a
# budget, so that no machine is fast enough to finish.
# For each line of input there is one such victim, forked so that the package is loaded only once.
VICTIMS = """
import os, sys, threading, dora_nb as dora
from tests.oracle import AS_CODED, hard_table

dora.Search(hard_table(1000, 23), "y", threads=1, **AS_CODED).run(max_expansions=1)
for _ in sys.stdin:
    if victim := os.fork():
        print("ended", os.waitstatus_to_exitcode(os.waitpid(victim, 0)[1]), flush=True)
        continue
    search = dora.Search(hard_table(1000, 23), "y", checkpoint=sys.argv[1], threads=1, **AS_CODED)
    search.run(max_expansions=1)
    threading.Thread(target=search.run, args=(None, 2000), daemon=True).start()
    print("running", os.getpid(), flush=True)
    while True:
        search.save(sys.argv[1])
"""


def test_killed_at_random_moments(tmp_path):
    path, chance, progress = tmp_path / "long.dora", random.Random(0), []
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", VICTIMS, path], cwd=ROOT, **pipes) as parent:
        for _ in range(4):
            print(file=parent.stdin, flush=True)
            word, victim = parent.stdout.readline().split()
            assert word == "running"
            time.sleep(chance.uniform(0.02, 0.2))
            os.kill(int(victim), signal.SIGKILL)
            assert parent.stdout.readline() == f"ended {-signal.SIGKILL}\n"
            progress.append(dora.Search.load(path).result.stats.expanded)
    assert progress == sorted(set(progress))
    resumed = dora.Search.load(path, threads=2)
    assert not resumed.done
    expected = dora.discover(hard_table(1000, 23), "y", time_limit=None, **AS_CODED)
    assert [(d.columns, d.score) for d in resumed.run()] == [(d.columns, d.score) for d in expected]
