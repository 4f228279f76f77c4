"""The units of work of the fast strategy, which run alike in a thread and on a cluster worker."""

import random
import sys
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dora_nb._scoring.items import Tail
from dora_nb._scoring.jit import Ints
from dora_nb._search.dive import dive
from dora_nb._search.dive_memory import DIVE, PLAN, PROBE, Sets, Workspace, new_workspace
from dora_nb._search.problem import Problem
from dora_nb._search.sets import Node, from_bytes, positions, to_bytes
from dora_nb._search.top import Found

# What a call from Python costs, in units of work.
TUNE = [15, 8, 10, 0, 0, 0]
_CALL = 30_000


class Goal(NamedTuple):
    """What all tasks of a search share. `memory` is one thread's share of the budget."""

    k: int
    max_size: int
    redundant: bool
    memory: int


class Task(NamedTuple):
    """Search below `nodes` or, if there are none, climb from the sets `held`.

    `dive_memory.PLAN` describes the limits.
    """

    nodes: list[Node]
    held: tuple[Found, ...]
    max_work: int
    max_expanded: int = sys.maxsize
    alpha: float = 1.0
    rung: float = 0.0
    allowance: int = 0
    mode: int = DIVE
    seed: int = 0


class Report(NamedTuple):
    """What a task found, and what is `left` of its nodes, of which it took up the first `taken`.

    After a step, `tail` holds the node's children.
    """

    found: list[Found]
    left: list[Node]
    taken: int
    work: int
    evaluated: int
    expanded: int
    max_depth: int
    tail: Tail | None = None


class Runner:
    """Carries out tasks on one problem. Threads may share it."""

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self._problem, self._goal = problem, goal
        self._idle: list[Workspace] = []

    def __call__(self, task: Task, halt: Ints) -> Report:
        """Carry out a task. It ends early, and loses nothing, once `halt[0]` is set."""
        try:
            space = self._idle.pop()
        except IndexError:
            space = self._new_workspace()
        report = (self._dive if task.nodes else self._climb)(task, halt, space)
        self._idle.append(space)
        return report

    def release(self) -> None:
        """Free the workspaces."""
        self._idle = []

    def _new_workspace(self) -> Workspace:
        (items, tail), goal = self._problem.root, self._goal
        space = new_workspace(items, len(tail), goal.k, goal.max_size, goal.memory)
        space.path.tails[0] = tail
        space.path.levels[0]["n_items"] = self._problem.n_rows
        space.path.levels[0]["bits_level"] = -1
        space.path.levels[0]["length"] = len(tail)
        return space

    def _plan(self, task: Task, space: Workspace) -> np.ndarray:
        goal, held = self._goal, space.ledger.held
        width = self._problem.mask_bytes
        held.masks[: len(task.held)] = to_bytes((each.members for each in task.held), width)
        held.values[: len(task.held)] = [each.score for each in task.held]
        plans = np.zeros(1, PLAN)
        plan = plans[0]
        for name in ("mode", "alpha", "rung", "allowance", "max_work", "max_expanded"):
            plan[name] = getattr(task, name)
        plan["k"], plan["max_size"], plan["redundant"] = goal.k, goal.max_size, goal.redundant
        # A set with r columns that split no group ties with 2^r − 1 smaller sets.
        plan["max_padding"] = goal.k.bit_length() - 1 if goal.redundant else 0
        plan["total"], plan["n_held"] = self._problem.scorer.total, len(task.held)
        plan["tune"] = TUNE
        return plans

    def _call(self, nodes: Sequence[Node], plans: np.ndarray, halt: Ints, space: Workspace) -> int:
        problem = self._problem
        masks = to_bytes((mask for node in nodes for mask in node[1:]), problem.mask_bytes)
        packed = Sets(masks.reshape(len(nodes), -1), np.array([node.bound for node in nodes]))
        root, chance = problem.root[0], problem.scorer.chance
        return int(dive(problem.coded, chance, problem.screens, root, packed, plans, halt, space))

    def _dive(self, task: Task, halt: Ints, space: Workspace) -> Report:
        plans = self._plan(task, space)
        taken = self._call(task.nodes, plans, halt, space)
        plan, left = plans[0], space.ledger.left
        masks = from_bytes(left.masks[: plan["n_left"]].reshape(-1, self._problem.mask_bytes))
        nodes = list(map(Node, left.values[: plan["n_left"]].tolist(), masks[::2], masks[1::2]))
        return Report(
            _found(plan, space),
            nodes + task.nodes[taken:],
            taken,
            *(int(plan[name]) for name in ("work", "evaluated", "expanded", "max_depth")),
            tail=None if task.mode == DIVE else _children(space).copy(),
        )

    def _climb(self, task: Task, halt: Ints, space: Workspace) -> Report:
        """Local search. It proves nothing, but a higher k-th score prunes more.

        The first climb starts from the empty set, and each later one from a good set with a few
        columns dropped and perhaps one added. A climb adds the best column, or else makes the
        first swap that gains, until neither gains.
        """
        problem, chance = self._problem, random.Random(task.seed)
        plans = self._plan(task._replace(mode=PROBE), space)
        plan, found = plans[0], []
        best_child: dict[int, tuple[float, int]] = {}

        def probe(members: int) -> tuple[float, int]:
            if members not in best_child:
                best_child[members] = (-1.0, members)
                if members.bit_count() < self._goal.max_size:
                    before, plan["n_found"] = plan["expanded"], 0
                    self._call(
                        [Node(2.0, members, problem.everything ^ members)], plans, halt, space
                    )
                    found.extend(_found(plan, space))
                    if plan["expanded"] > before:
                        tail = _children(space)
                        child = tail[np.where(tail["alive"], tail["score"], -1.0).argmax()]
                        best_child[members] = child["score"], members | 1 << int(child["column"])
                    plan["work"] += _CALL
            plan["work"] += _CALL // 30
            return best_child[members]

        score, members = -1.0, 0
        if task.held:
            members = _shake(chance.choice(task.held).members, problem.n_columns, chance)
        while plan["work"] < task.max_work and not halt[0]:
            columns = list(positions(members))
            chance.shuffle(columns)
            for start in (members, *(members ^ 1 << column for column in columns)):
                gain, reached = probe(start)
                if gain > score + 1e-6 or halt[0]:
                    score, members = gain, reached
                    break
            else:
                if not task.held:
                    break
                restart = chance.choice([members, chance.choice(task.held).members])
                score, members = -1.0, _shake(restart, problem.n_columns, chance)
        return Report(found, [], 0, int(plan["work"]), int(plan["evaluated"]), 0, 0)


def _shake(members: int, n_columns: int, chance: random.Random) -> int:
    columns = positions(members)
    for column in chance.sample(columns, min(len(columns), chance.randint(2, 4))):
        members ^= 1 << column
    return members | chance.getrandbits(1) << chance.randrange(n_columns)


def _children(space: Workspace) -> Tail:
    return space.path.tails[1, : space.path.levels[1]["length"]]


def _found(plan: np.void, space: Workspace) -> list[Found]:
    masks, scores = (array[: plan["n_found"]] for array in space.ledger.found)
    return list(map(Found, from_bytes(masks), scores.tolist()))
