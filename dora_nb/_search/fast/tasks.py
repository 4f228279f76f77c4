"""The units of work of the fast strategy, which run alike in a thread and on a cluster worker."""

import functools
import sys
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dora_nb._base.arrays import Ints
from dora_nb._search.fast.climb import climb
from dora_nb._search.fast.dive.loop import dive
from dora_nb._search.fast.dive.memory import (
    DIVE,
    PLAN,
    PROBE,
    STEP,
    Sets,
    Tables,
    Workspace,
    new_workspace,
)
from dora_nb._search.fast.kernels.items import Tail, root_items
from dora_nb._search.fast.kernels.screens import new_screens
from dora_nb._search.problem import Problem
from dora_nb._search.sets import Node, from_bytes, positions, to_bytes
from dora_nb._search.top import Found

# A call from Python, in units of work.
_CALL_COST = 40_000
_BITS_BIAS = 1.0


class Goal(NamedTuple):
    """What all tasks of a search share. `memory` is one thread's share of the budget."""

    k: int
    max_size: int
    redundant: bool
    padded: bool
    given: int
    memory: int


class Task(NamedTuple):
    """Work on `nodes`, given the sets `held`. `schedule` and `dive.memory.PLAN` say more."""

    kind: Literal["dive", "step", "scout", "climb"]
    nodes: list[Node]
    held: tuple[Found, ...]
    max_work: int = sys.maxsize
    max_expanded: int = sys.maxsize
    max_size: int = sys.maxsize
    alpha: float = 1.0
    rung: float = 0.0
    allowance: int = sys.maxsize
    seed: int = 0

    @property
    def proves(self) -> bool:
        """Whether its nodes are on loan from the frontier. Other tasks only look for sets."""
        return self.kind in ("dive", "step")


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
            goal = self._goal
            space = new_workspace(*self._root, goal.k, goal.max_size, goal.memory)
            space.path.columns[: goal.given.bit_count()] = positions(goal.given)
        report = (self._climb if task.kind == "climb" else self._dive)(task, halt, space)
        self._idle.append(space)
        return report

    def release(self) -> None:
        """Free the workspaces."""
        self._idle = []

    @functools.cached_property
    def _root(self) -> tuple[Ints, Tail]:
        return root_items(self._problem.coded)

    @functools.cached_property
    def _tables(self) -> Tables:
        scorer = self._problem.scorer
        return Tables(
            self._problem.coded,
            scorer.chance,
            new_screens(scorer, self._problem.coded),
            self._root[0],
        )

    def _plan(self, task: Task, space: Workspace) -> NDArray[np.void]:
        goal, held = self._goal, space.ledger.held
        width = self._problem.mask_bytes
        held.masks[: len(task.held)] = to_bytes((each.members for each in task.held), width)
        held.scores[: len(task.held)] = sorted(each.score for each in task.held)
        plans = np.zeros(1, PLAN)
        plan = plans[0]
        for name in ("alpha", "rung", "allowance", "max_work", "max_expanded"):
            plan[name] = getattr(task, name)
        plan["mode"] = {"step": STEP, "climb": PROBE}.get(task.kind, DIVE)
        plan["redundant"], plan["padded"] = goal.redundant, goal.padded
        plan["n_given"] = goal.given.bit_count()
        plan["max_size"] = min(goal.max_size, task.max_size)
        # A set with r columns that split no group ties with 2^r − 1 smaller sets.
        plan["max_idle"] = goal.k.bit_length() - 1 if goal.redundant else 0
        plan["total"], plan["n_held"] = self._problem.scorer.total, len(task.held)
        plan["bits_bias"] = _BITS_BIAS
        return plans

    def _pack(self, nodes: Sequence[Node]) -> Sets:
        masks = to_bytes((mask for node in nodes for mask in node[1:]), self._problem.mask_bytes)
        return Sets(masks.reshape(len(nodes), -1), np.array([node.bound for node in nodes]))

    def _dive(self, task: Task, halt: Ints, space: Workspace) -> Report:
        plans = self._plan(task, space)
        taken = dive(self._tables, self._pack(task.nodes), plans, halt, space)
        plan, left = plans[0], space.ledger.left
        masks = from_bytes(left.masks[: plan["n_left"]].reshape(-1, self._problem.mask_bytes))
        nodes = list(map(Node, left.values[: plan["n_left"]].tolist(), masks[::2], masks[1::2]))
        return Report(
            _drain_found(plan, space),
            nodes + task.nodes[taken:],
            taken,
            int(plan["work"]),
            int(plan["evaluated"]),
            int(plan["expanded"]),
            int(plan["max_depth"]),
            _children(space).copy() if task.kind == "step" else None,
        )

    def _climb(self, task: Task, halt: Ints, space: Workspace) -> Report:
        problem, plans = self._problem, self._plan(task, space)
        plan, found = plans[0], []

        @functools.cache
        def best_child(members: int) -> Found:
            if members.bit_count() >= self._goal.max_size:
                return Found(members, -1.0)
            node = Node(1.0, members, problem.everything ^ members)
            dive(self._tables, self._pack([node]), plans, halt, space)
            found.extend(_drain_found(plan, space))
            plan["work"] += _CALL_COST
            tail = _children(space)
            scores = np.where(tail["alive"], tail["score"], -1.0)
            best = scores.argmax()
            return Found(members | 1 << int(tail["column"][best]), float(scores[best]))

        @functools.cache
        def best_parent(members: int) -> Found:
            parents = problem.parents(members)
            plan["work"] += _CALL_COST + 5 * len(parents) * problem.n_rows
            return max(map(Found, parents, problem.scores(parents)), key=lambda each: each.score)

        def spent() -> bool:
            plan["work"] += _CALL_COST // 20
            return bool(plan["work"] >= task.max_work or halt[0])

        climb(
            best_child,
            best_parent,
            task.held,
            problem.n_columns,
            self._goal.given,
            task.seed,
            spent,
        )
        return Report(found, [], 0, int(plan["work"]), int(plan["evaluated"]), 0, 0)


def _children(space: Workspace) -> Tail:
    return space.path.tails[1, : space.path.levels[1]["length"]]


def _drain_found(plan: np.void, space: Workspace) -> list[Found]:
    count, plan["n_found"] = plan["n_found"], 0
    if not count:
        return []
    masks, scores = space.ledger.found
    return list(map(Found, from_bytes(masks[:count]), scores[:count].tolist()))
