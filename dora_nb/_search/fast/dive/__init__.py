"""The dive: a compiled depth-first search below nodes that are on loan from the frontier.

Start at `loop`. docs/kernels.md defines the words that are used here.
"""
