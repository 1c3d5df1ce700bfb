"""The arcs of the shortest paths between given pairs of nodes, with their shares of those paths.

Invariant: a pair's arcs are listed from its source to its target, each after those that lead to it.
"""

import math
from typing import Any

import numpy as np

from centrabench.graph.arrays import Floats, Ints
from centrabench.kernels.inline.bits import GOLDEN, U, fraction, scramble
from centrabench.kernels.jit import lean
from centrabench.kernels.sampling.pairs import ALL_PATHS, PairSearch, count_paths, meet
from centrabench.kernels.sampling.weighted_pairs import (
    Lists,
    WeightedSearch,
    arcs_of_paths,
    clear,
    count_log_paths,
    meet_by_length,
)


@lean
def list_arcs(
    lists: tuple[tuple[Ints, Ints], tuple[Ints, Ints]],
    sources: Ints,
    targets: Ints,
    seed: int,
    memory: PairSearch,
    arcs: Ints,
    credits: Floats,
) -> tuple[int, int, int, int, int]:
    """As `list_credits`, for arcs. With a seed, one path of each pair gets all the credit."""
    side, queues, front, steps, _, sigma, before, flow, _ = memory
    listed = work = taken = joined = 0
    for turn in range(len(sources)):
        if listed + len(lists[0][1]) > len(arcs):
            return turn, listed, work, taken, joined
        s, t = sources[turn], targets[turn]
        distance, used, cuts, examined = meet(lists, s, t, memory)
        joined += distance > 0
        work, taken = work + examined, taken + int(np.int64(used + cuts))
        if distance:
            first = np.int64(count_paths(s, t, distance, used, cuts, memory))
            last, start = np.int64(used + cuts), listed
            side[s], side[t] = 1, 2
            for j in range(first, np.int64(used)):  # counting has wiped out the sides
                side[steps[j, 1]] = side[steps[j, 0]]
            for j in range(first, last):
                if side[steps[j, 0]] == 1:
                    arcs[listed, 0], arcs[listed, 1] = steps[j, 0], steps[j, 1]
                    listed += 1
            for j in range(last - 1, first - 1, -1):
                if side[steps[j, 0]] == 2:
                    arcs[listed, 0], arcs[listed, 1] = steps[j, 1], steps[j, 0]
                    listed += 1
            for j in range(start, listed):
                sigma[arcs[j, 1]] = -np.inf
            state = U(seed) and scramble(U(seed) + U(turn))
            _share_out(arcs[start:listed], s, t, state, sigma, flow, credits[start:listed])
            for j in range(start, listed):
                sigma[arcs[j, 1]] = before[arcs[j, 1]] = 0
        for k in range(2):
            for i in range(front[k, 1]):
                side[queues[k, i]] = 0
    return len(sources), listed, work, taken, joined


@lean
def list_weighted_arcs(
    lists: tuple[Lists, Lists],
    sources: Ints,
    targets: Ints,
    seed: int,
    memory: WeightedSearch,
    arcs: Ints,
    credits: Floats,
) -> tuple[int, int, int, int, int]:
    """As `list_arcs`, with weights."""
    listed = work = taken = joined = 0
    for turn in range(len(sources)):
        if listed + len(lists[0][1]) > len(arcs):
            return turn, listed, work, taken, joined
        s, t = sources[turn], targets[turn]
        found = arcs_of_paths(meet_by_length(lists, s, t, memory), memory)
        joined += found > 0
        for j in range(found):
            arcs[listed + j, 0], arcs[listed + j, 1] = memory.arcs[j, 0], memory.arcs[j, 1]
        state, mine = U(seed) and scramble(U(seed) + U(turn)), slice(listed, listed + found)
        _share_out(arcs[mine], s, t, state, memory.log_paths, memory.flow, credits[mine])
        examined, steps = clear(memory)
        listed, work, taken = listed + found, work + examined, taken + steps
    return len(sources), listed, work, taken, joined


@lean
def add_weighted_paths(
    lists: tuple[Lists, Lists],
    sources: Ints,
    targets: Ints,
    seed: int,
    memory: WeightedSearch,
    score: Floats,
) -> int:
    """As `add_paths`, with weights."""
    work, credits = 0, memory.keys.reshape(-1)  # the heaps are done with once the sides have met
    for turn in range(len(sources)):
        s, t = sources[turn], targets[turn]
        arcs = memory.arcs[: arcs_of_paths(meet_by_length(lists, s, t, memory), memory)]
        _share_out(arcs, s, t, scramble(U(seed) + U(turn)), memory.log_paths, memory.flow, credits)
        for j in range(len(arcs)):
            score[arcs[j, 1]] += credits[j] * (arcs[j, 1] != t)
        work += clear(memory)[0]
    return work


@lean
def _share_out(
    arcs: Ints, s: int, t: int, state: Any, log_paths: Floats, flow: Floats, credits: Floats
) -> None:
    """Send one unit back from the target: split by path counts, or drawn by them."""
    count_log_paths(arcs, s, log_paths)
    flow[t], one_path = 1.0, state != ALL_PATHS
    for j in range(len(arcs) - 1, -1, -1):
        v, w = arcs[j, 0], arcs[j, 1]
        share = math.exp(log_paths[v] - log_paths[w]) if log_paths[v] > -np.inf else 0.0
        credits[j] = flow[w] * share
        if one_path and flow[w] > 0:  # each arc in turn, by its share of those left
            state += GOLDEN
            drawn = fraction(scramble(state)) * flow[w] * (1 - 1e-12) < share
            credits[j], flow[w] = (1.0, 0.0) if drawn else (0.0, flow[w] - share)
        flow[v] += credits[j]
    for j in range(len(arcs)):
        flow[arcs[j, 0]] = 0
    flow[t] = 0
