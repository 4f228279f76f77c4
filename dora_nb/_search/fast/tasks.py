"""The units of work of the fast strategy, which run alike in a thread and on a cluster worker."""

import functools
import sys
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from dora_nb._base.arrays import Ints
from dora_nb._search.fast.climb import climb
from dora_nb._search.fast.dive.job import DIVE, PROBE, STEP, Job
from dora_nb._search.fast.dive.loop import dive
from dora_nb._search.fast.dive.memory import Sets, Tables, Workspace, new_workspace
from dora_nb._search.fast.kernels.items import root_items
from dora_nb._search.fast.kernels.node import Tail
from dora_nb._search.fast.kernels.records import Records
from dora_nb._search.fast.kernels.screens import new_screens
from dora_nb._search.problem import Problem
from dora_nb._search.sets import Node, from_bytes, positions, to_bytes
from dora_nb._search.top import Found

#: What a call of a kernel from Python costs, in units of work.
CALL_WORK = 40_000
# The fields of `Request` that only tests and benchmarks change.
_BITSET_BIAS, _USE_SIEVE, _USE_PLANES = 1.0, True, True
_MODES = {"dive": DIVE, "size-limited": DIVE, "step": STEP, "climb": PROBE}


class Goal(NamedTuple):
    """The options that all tasks of a search share.

    `given` is a mask of columns, and `memory` is one thread's share of the budget, in bytes.
    With `prices_at_once`, the first dive tries the bound by prices; see `dive.ledger`.
    """

    k: int
    max_size: int
    redundant: bool
    padded: bool
    given: int
    memory: int
    prices_at_once: bool = False


class Task(NamedTuple):
    """A unit of work. It holds all that a worker needs beside the table and the `Goal`.

    Attributes
    ----------
    kind
        A "step" expands one node. `schedule` describes the others.
    nodes
        The nodes below which to search.
    best
        The top-k when the task was handed out.
    max_work, max_expanded, max_size, alpha, raised_floor, max_left, always_price
        As in `dive.job.Request`.
    seed
        For a climb: 0 to start from the best set, and otherwise the seed of its random starts.
    """

    kind: Literal["dive", "step", "size-limited", "climb"]
    nodes: list[Node]
    best: tuple[Found, ...]
    max_work: int = sys.maxsize
    max_expanded: int = sys.maxsize
    max_size: int = sys.maxsize
    alpha: float = 1.0
    raised_floor: float = 0.0
    max_left: int = sys.maxsize
    always_price: bool = False
    seed: int = 0

    @property
    def proves(self) -> bool:
        """Whether its nodes are on loan from the frontier. Other tasks only look for sets."""
        return self.kind in ("dive", "step")


class Report(NamedTuple):
    """The outcome of a task.

    Attributes
    ----------
    found
        The sets that may enter the top-k, with their exact scores.
    left
        The nodes that replace the task's: what remains of those that it took up, and the others.
    taken
        How many of its nodes it took up.
    work, evaluated, expanded, max_depth
        As in `dive.job.Counters`.
    tail
        After a step, the node's children.
    prices_pay
        Whether the bound by prices has paid in this worker's dives.
    """

    found: list[Found]
    left: list[Node]
    taken: int
    work: int
    evaluated: int
    expanded: int
    max_depth: int
    tail: Tail | None = None
    prices_pay: bool = False


class Runner:
    """Carries out tasks on one problem. Threads may share it: each takes a workspace of its own."""

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self._problem, self._goal = problem, goal
        self._free_workspaces: list[Workspace] = []

    def __call__(self, task: Task, halt: Ints) -> Report:
        """Carry out a task. It ends early, and loses nothing, once `halt[0]` is set."""
        try:
            space = self._free_workspaces.pop()
        except IndexError:
            goal = self._goal
            space = new_workspace(*self._root, goal.k, goal.max_size, goal.memory)
            space.path.columns[: goal.given.bit_count()] = positions(goal.given)
            if goal.prices_at_once:
                space.pricing.accounts["balance"][:] = 0
        carry_out = self._climb if task.kind == "climb" else self._dive
        report = carry_out(task, halt, space)
        self._free_workspaces.append(space)
        return report

    def most_gain(self, columns: int) -> float:
        """Return the most that adding one of these columns can add to a score."""
        information = self._tables.screens.information
        return next(float(information[c]) for c in self._by_information if columns >> c & 1)

    def release(self) -> None:
        """Free the workspaces."""
        self._free_workspaces = []

    @functools.cached_property
    def _root(self) -> tuple[Ints, Tail]:
        return root_items(self._problem.coded)

    @functools.cached_property
    def _tables(self) -> Tables:
        coded, scorer = self._problem.coded, self._problem.scorer
        return Tables(coded, scorer.chance, new_screens(scorer, coded), self._root[0])

    @functools.cached_property
    def _by_information(self) -> list[int]:
        return list(np.argsort(-self._tables.screens.information).tolist())

    def _start_job(self, task: Task, space: Workspace) -> Records[Job]:
        """Copy a task's top-k into the workspace, and return its job as `dive` takes it."""
        goal, n_best = self._goal, len(task.best)
        members = (each.members for each in task.best)
        space.top.masks[:n_best] = to_bytes(members, self._problem.mask_bytes)
        space.top.scores[:n_best] = sorted(each.score for each in task.best)  # Sorted is a heap.
        jobs: Records[Job] = Job.zeros(1)
        jobs[0].state.n_best = n_best

        request = jobs[0].request
        request.mode = _MODES[task.kind]
        request.max_size = min(goal.max_size, task.max_size)
        request.redundant, request.padded = goal.redundant, goal.padded
        request.n_given = goal.given.bit_count()
        # A set with r columns that split no group ties with 2^r − 1 smaller sets, which all come
        # before it. So it can be in the top-k only if 2^r ≤ k.
        request.max_redundant = goal.k.bit_length() - 1 if goal.redundant else 0
        request.total = self._problem.scorer.total
        request.alpha, request.raised_floor = task.alpha, task.raised_floor
        request.max_left, request.always_price = task.max_left, task.always_price
        request.max_work, request.max_expanded = task.max_work, task.max_expanded
        request.bitset_bias = _BITSET_BIAS
        request.use_sieve, request.use_planes = _USE_SIEVE, _USE_PLANES
        return jobs

    def _pack(self, nodes: Sequence[Node]) -> Sets:
        halves = (mask for node in nodes for mask in (node.members, node.tail))
        masks = to_bytes(halves, self._problem.mask_bytes).reshape(len(nodes), -1)
        return Sets(masks, np.array([node.bound for node in nodes]))

    def _unpack(self, nodes: Sets, count: int) -> list[Node]:
        halves = from_bytes(nodes.masks[:count].reshape(-1, self._problem.mask_bytes))
        return list(map(Node, nodes.values[:count].tolist(), halves[::2], halves[1::2]))

    def _dive(self, task: Task, halt: Ints, space: Workspace) -> Report:
        jobs = self._start_job(task, space)
        taken = dive(self._tables, self._pack(task.nodes), jobs, halt, space)
        job, counters = jobs[0], jobs[0].counters
        account = space.pricing.accounts[job.request.max_size]
        return Report(
            found=_take_found(job, space),
            left=self._unpack(space.left, job.state.n_left) + task.nodes[taken:],
            taken=taken,
            work=int(counters.work),
            evaluated=int(counters.evaluated),
            expanded=int(counters.expanded),
            max_depth=int(counters.max_depth),
            tail=_children(space).copy() if task.kind == "step" else None,
            prices_pay=bool(account.balance > account.overdraft),
        )

    def _climb(self, task: Task, halt: Ints, space: Workspace) -> Report:
        """Run `climb`, which gets the scores of a set's children from a dive in `PROBE` mode."""
        problem, jobs = self._problem, self._start_job(task, space)
        job, counters = jobs[0], jobs[0].counters
        found: list[Found] = []

        @functools.cache
        def best_child(members: int) -> Found:
            if members.bit_count() >= self._goal.max_size:
                return Found(members, -1.0)
            node = Node(1.0, members, problem.everything ^ members)
            dive(self._tables, self._pack([node]), jobs, halt, space)
            found.extend(_take_found(job, space))
            counters.work += CALL_WORK
            tail = _children(space)
            scores = np.where(tail["alive"], tail["score"], -1.0)
            best = scores.argmax()
            return Found(members | 1 << int(tail["column"][best]), float(scores[best]))

        @functools.cache
        def best_parent(members: int) -> Found:
            parents = problem.parents(members)
            counters.work += CALL_WORK + 5 * len(parents) * problem.n_rows
            return max(map(Found, parents, problem.scores(parents)), key=lambda each: each.score)

        def spent() -> bool:
            counters.work += CALL_WORK // 20  # Even moves that are all cached use the budget up.
            return bool(counters.work >= task.max_work or halt[0])

        given = self._goal.given
        climb(best_child, best_parent, task.best, problem.n_columns, given, task.seed, spent)
        return Report(found, [], 0, int(counters.work), int(counters.evaluated), 0, 0)


def _children(space: Workspace) -> Tail:
    """Return the children of the borrowed node that was expanded last."""
    return space.path.tails[1, : space.path.nodes[1].tail_length]


def _take_found(job: Job, space: Workspace) -> list[Found]:
    """Return the sets that a dive has found, and empty its list of them."""
    state = job.state
    count, state.n_found = state.n_found, 0
    if not count:
        return []
    masks, scores = space.found
    return list(map(Found, from_bytes(masks[:count]), scores[:count].tolist()))
