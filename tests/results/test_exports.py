"""An export reaches whatever its path names, and a failed one leaves the earlier file whole."""

import errno
import os
import stat

import pandas as pd
import pytest

from dora_nb import DoraError
from dora_nb._base.output import CsvExport, write_bytes

resource = pytest.importorskip("resource", reason="These tests use POSIX files and limits.")


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "out.csv"
    path.write_bytes(b"earlier")
    return path


def refuse_renaming(monkeypatch):
    def busy(*_):
        raise OSError(errno.EBUSY, os.strerror(errno.EBUSY))

    monkeypatch.setattr(os, "replace", busy)


@pytest.mark.parametrize("way", ["itself", "symbolic link", "hard link", "new"])
def test_a_write_that_fails_part_way_changes_nothing(earlier, way):
    path = earlier if way == "itself" else earlier.with_name("other.csv")
    if way == "symbolic link":
        path.symlink_to(earlier)
    if way == "hard link":
        path.hardlink_to(earlier)
    files, limits = set(path.parent.iterdir()), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20, limits[1]))
    try:
        with pytest.raises(DoraError, match="too large"):
            write_bytes(b"x" * 100, path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert earlier.read_bytes() == b"earlier"
    assert set(path.parent.iterdir()) == files


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_links_and_permissions_stay(earlier, link):
    earlier.chmod(0o640)
    link(earlier, earlier.with_name("link"))
    write_bytes(b"new", earlier.with_name("link"))
    assert earlier.read_bytes() == b"new"
    assert stat.S_IMODE(earlier.stat().st_mode) == 0o640


def test_a_new_file_is_like_any_other_and_may_have_a_long_name(earlier):
    path = earlier.with_name("n" * 255)
    write_bytes(b"new", path)
    assert (path.read_bytes(), path.stat().st_mode) == (b"new", earlier.stat().st_mode)


def test_a_file_that_cannot_be_replaced_is_overwritten(earlier, monkeypatch):
    refuse_renaming(monkeypatch)
    write_bytes(b"new", earlier)
    assert earlier.read_bytes() == b"new"
    assert list(earlier.parent.iterdir()) == [earlier]


def test_a_read_only_file_and_a_folder_are_refused(earlier, monkeypatch):
    with pytest.raises(DoraError, match="directory"):
        write_bytes(b"new", earlier.parent)
    monkeypatch.setattr(os, "access", lambda *_: False)  # No permission bits would stop root.
    with pytest.raises(DoraError, match="Permission denied"):
        write_bytes(b"new", earlier)
    assert earlier.read_bytes() == b"earlier"


def test_a_pipe_stays_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_bytes(b"new", pipe)
        assert reader.read() == b"new"
    assert pipe.is_fifo()


def test_standard_output_is_continued_even_if_it_goes_to_a_file(capfd):
    os.write(1, b"before ")
    write_bytes(b"export", "/dev/stdout")
    os.write(1, b" after")
    assert capfd.readouterr().out == "before export after"


def test_a_class_gets_to_csv_from_its_frame(earlier):
    class Sums(CsvExport):
        def _csv_frame(self):
            return pd.DataFrame({"name": ["=a"], "sum": [-1]})

    assert Sums().to_csv(earlier) is None
    assert earlier.read_bytes().decode() == Sums().to_csv() == "name,sum\r\n'=a,-1\r\n"
