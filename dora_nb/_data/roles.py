"""Which columns are inputs and which are targets, when there are many targets."""

from typing import Any

from dora_nb._base.positions import Positions


def find_roles(
    positions: Positions, targets: Any, include: Any, exclude: Any
) -> tuple[list[int], list[int]]:
    """Return the positions of the inputs and of the targets, which by default are the inputs."""
    everything = range(len(positions.labels))
    chosen = everything if include is None else positions.find_all(include, "in include")
    left_out = set(() if exclude is None else positions.find_all(exclude, "in exclude"))
    inputs = [position for position in chosen if position not in left_out]
    return inputs, inputs if targets is None else positions.find_all(targets, "in targets")
