"""The compiled depth-first search below nodes that are on loan from the frontier."""
