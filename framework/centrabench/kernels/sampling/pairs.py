"""The shortest paths between given pairs of nodes, by searching from both ends.

Invariant: each side is a whole number of levels deep and the sides share no node, so the first
arcs found between them cut every shortest path exactly once. The side whose next level costs less
grows, which on a small world touches a tiny part of the graph (Borassi and Natale 2016).
"""

from typing import Any, NamedTuple

import numpy as np

from centrabench.graph.arrays import Floats, Ints
from centrabench.kernels.inline.bits import GOLDEN, U, fraction, prefetch, scramble
from centrabench.kernels.jit import lean
from centrabench.kernels.reductions.reduced_graph import Core

_ON_A_PATH = 3
ALL_PATHS = 0
"""In place of a seed for drawing one path."""


class PairSearch(NamedTuple):
    """One thread's arrays. A step is an arc, as (tail, head), from one level to the next."""

    side: Ints
    queues: Ints
    front: Ints
    """Per side: where its last level begins and ends in its queue, and that level's arcs."""
    steps: Ints
    level_ends: Ints
    sigma: Floats
    before: Floats
    flow: Floats
    copies: Floats


def new_pair_search(core: Core) -> PairSearch:
    return PairSearch(
        np.zeros(core.n, np.uint8),
        np.empty((2, core.n + 1), np.uint32),
        np.zeros((2, 3), np.int64),
        np.empty((2 * len(core.indices) + 2, 2), np.uint32),
        np.empty(core.n + 1, np.uint64),
        np.zeros(core.n),
        np.zeros(core.n),
        np.zeros(core.n),
        core.copies,
    )


@lean
def add_paths(
    lists: tuple[tuple[Ints, Ints], tuple[Ints, Ints]],
    sources: Ints,
    targets: Ints,
    seed: int,
    memory: PairSearch,
    score: Floats,
) -> int:
    """Credit the inner nodes of one path per pair.

    `lists` are the outgoing and the incoming arcs. Returns the arcs examined.
    """
    side, queues, front, steps, _, sigma, before, flow, copies = memory
    work, state = 0, U(seed)
    for turn in range(len(sources)):
        s, t = sources[turn], targets[turn]
        distance, used, cuts, arcs = meet(lists, s, t, memory)
        work += arcs
        if distance >= 2:
            first = count_paths(s, t, distance, used, cuts, memory)
            state = _pass_back(first, used, cuts, state, np.bool_(True), memory)  # type: ignore[arg-type]
            flow[s] = flow[t] = 0
            for j in range(first, used + cuts):
                for v in (steps[j, 0], steps[j, 1]):
                    score[v] += flow[v] / copies[v]
                    sigma[v] = before[v] = flow[v] = 0
        for k in range(2):
            for i in range(front[k, 1]):
                side[queues[k, i]] = 0
    return work


@lean
def list_credits(
    lists: tuple[tuple[Ints, Ints], tuple[Ints, Ints]],
    sources: Ints,
    targets: Ints,
    fewest_steps: int,
    memory: PairSearch,
    nodes: Ints,
    credits: Floats,
) -> tuple[int, int, int, int, int]:
    """List the inner nodes of pairs at least `fewest_steps` apart, with their shares of the paths.

    It stops before the lists can overflow. Returns counts of pairs, entries, arcs, steps, and
    pairs that have a path.
    """
    side, queues, front, steps, _, sigma, before, flow, copies = memory
    listed = work = taken = joined = 0
    for turn in range(len(sources)):
        if listed + len(flow) > len(nodes):
            return turn, listed, work, taken, joined
        s, t = sources[turn], targets[turn]
        distance, used, cuts, arcs = meet(lists, s, t, memory)
        joined += distance > 0
        work, taken = work + arcs, taken + int(np.int64(used + cuts))
        if distance >= fewest_steps:
            first = count_paths(s, t, distance, used, cuts, memory)
            _pass_back(first, used, cuts, U(0), np.bool_(False), memory)  # type: ignore[arg-type]
            flow[s] = flow[t] = 0
            for j in range(first, used + cuts):
                for v in (steps[j, 0], steps[j, 1]):
                    nodes[listed], credits[listed] = v, flow[v] / copies[v]
                    listed += flow[v] > 0
                    sigma[v] = before[v] = flow[v] = 0
        for k in range(2):
            for i in range(front[k, 1]):
                side[queues[k, i]] = 0
    return len(sources), listed, work, taken, joined


@lean
def meet(
    lists: tuple[tuple[Ints, Ints], tuple[Ints, Ints]], s: int, t: int, memory: PairSearch
) -> tuple[int, Any, Any, int]:
    """Returns the distance or 0, and the counts of steps, of cutting arcs after those, and of arcs.

    It only marks nodes: few of them turn out to lie on a shortest path, so counting can wait.
    """
    side, queues, front, steps, level_ends = memory[:5]
    for k in range(2):
        v, indptr = t if k else s, lists[k][0]
        side[v], queues[k, 0] = 1 + k, v
        front[k, 0], front[k, 1], front[k, 2] = 0, 1, indptr[v + 1] - indptr[v]
    used, distance, work = U(0), 0, 0
    while front[0, 2] and front[1, 2]:
        k = 0 if front[0, 2] <= front[1, 2] else 1
        indptr, indices = lists[k]
        queue, lo, hi, top = queues[k], U(front[k, 0]), U(front[k, 1]), used
        level_ends[distance] = used
        distance, work = distance + 1, work + front[k, 2]
        for i in range(lo, hi):
            prefetch(indices, indptr[queue[i]])
        for i in range(lo, hi):  # look before writing: the last level is by far the largest
            v = queue[i]
            for e in range(U(indptr[v]), U(indptr[v + 1])):
                if side[indices[e]] == 2 - k:
                    steps[top, 0], steps[top, 1] = v, indices[e]
                    top += U(1)
        if top > used:
            return distance, used, top - used, work
        for i in range(lo, hi):
            v = queue[i]
            for e in range(U(indptr[v]), U(indptr[v + 1])):
                steps[top, 0], steps[top, 1] = v, indices[e]
                top += U(side[indices[e]] == 0)
        end, arcs = hi, U(0)
        for j in range(used, top):
            w = steps[j, 1]
            is_new = U(side[w] == 0)
            queue[end], side[w] = w, 1 + k
            end, arcs = end + is_new, arcs + is_new * U(indptr[w + 1] - indptr[w])
        front[k, 0], front[k, 1], front[k, 2], used = hi, end, arcs, top
    return 0, used, U(0), work


@lean
def count_paths(s: int, t: int, distance: int, used: Any, cuts: Any, memory: PairSearch) -> Any:
    """Move the steps that lead to the cut up against it, and count paths from both ends.

    Returns where those steps begin. `before` counts the paths into a node, and `sigma` those out of
    all its copies, on a scale that can't overflow.
    """
    side, _, _, steps, level_ends, sigma, before, _, copies = memory
    for j in range(used, used + cuts):
        side[steps[j, 0]] = side[steps[j, 1]] = _ON_A_PATH
    first = j = used
    for level in range(distance - 2, -1, -1):
        level_ends[level + 1] = first
        while j > level_ends[level]:
            j -= U(1)
            if side[steps[j, 1]] == _ON_A_PATH:
                first -= U(1)
                steps[first, 0], steps[first, 1] = steps[j, 0], steps[j, 1]
                side[steps[j, 0]] = _ON_A_PATH
    sigma[s] = sigma[t] = 1.0
    lo = first
    for level in range(1, distance):
        most = 0.0
        for j in range(lo, level_ends[level]):
            before[steps[j, 1]] += sigma[steps[j, 0]]
            most = max(most, before[steps[j, 1]])
        for j in range(lo, level_ends[level]):  # only ratios within a level matter
            sigma[steps[j, 1]] = max(before[steps[j, 1]] / most, 1e-150) * copies[steps[j, 1]]
        lo = level_ends[level]
    return first


@lean
def _pass_back(
    first: Any, used: Any, cuts: Any, state: Any, one_path: bool, memory: PairSearch
) -> Any:
    """Send one unit of `flow` from the cut to both ends: split by path counts, or drawn by them."""
    steps, sigma, before, flow = memory.steps, memory.sigma, memory.before, memory.flow
    paths, chosen = 0.0, used
    for j in range(used, used + cuts):
        through, state = sigma[steps[j, 0]] * sigma[steps[j, 1]], state + GOLDEN
        paths += through
        if one_path and fraction(scramble(state)) * paths < through:
            chosen = j
    for j in range(used, used + cuts):
        share = sigma[steps[j, 0]] * sigma[steps[j, 1]] / paths
        for v in (steps[j, 0], steps[j, 1]):
            flow[v] += 1.0 * (j == chosen) if one_path else share
    j = used
    while j > first:
        j -= U(1)
        v, w = steps[j, 0], steps[j, 1]
        if not one_path:
            flow[v] += flow[w] * sigma[v] / before[w]
        elif flow[w] and before[w]:  # each predecessor in turn, by its share of those left
            state += GOLDEN
            if fraction(scramble(state)) * before[w] * (1 - 1e-12) <= sigma[v]:
                flow[v], before[w] = 1.0, 0.0
            else:
                before[w] -= sigma[v]
    return state
