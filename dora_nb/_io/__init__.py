"""Read files into frames: bytes, then text, then rows, then typed columns.

`reader` tells the format. A text file goes through `source` (unpacking and decoding), `delimited`
(rows), `layout` (the table among the rows) and `columns` (types). A workbook joins that path at
`layout`, and JSON at `columns`. The other formats declare their own types.
"""

from dora_nb._io.reader import read_table

__all__ = ["read_table"]
