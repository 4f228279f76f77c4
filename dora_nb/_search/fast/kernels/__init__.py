"""The vector kernels that screen a node's children.

docs/kernels.md defines their words and follows one small table through them.
docs/method.md, "Bounds" and "Screens", proves that a screen is never below the true value.

Inner loops often multiply by a comparison, or add one, where an `if` would be plainer. Those
comparisons depend on the data, so the CPU would mispredict a branch on them. Likewise a cast to
`np.uint32` keeps a vectorised loop in 32-bit lanes, where numba would widen to 64 bits.
"""
