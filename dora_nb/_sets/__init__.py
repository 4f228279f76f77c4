"""One set of columns: its table, neighbours, sizes, null and significance; and profiles."""
