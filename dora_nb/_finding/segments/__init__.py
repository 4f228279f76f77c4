"""Short conditions under which the target stands out, as a list or as a tree."""
