"""Read files as people have them: bytes, then text, then rows, then typed columns."""

from dora_nb._io.reader import read_table

__all__ = ["read_table"]
