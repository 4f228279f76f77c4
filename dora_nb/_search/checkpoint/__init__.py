"""A search in a file. Every later release must read what this writes."""
