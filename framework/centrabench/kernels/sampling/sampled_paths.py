"""One random shortest path for each of many random pairs, counted on its inner nodes."""

from typing import Any

import numpy as np

from centrabench.graph import Graph
from centrabench.graph.arrays import Floats
from centrabench.kernels.arguments import as_count
from centrabench.kernels.context import KernelContext
from centrabench.kernels.reductions.orders import SPREAD_OF_A_MAP
from centrabench.kernels.reductions.reduced_graph import reduce
from centrabench.kernels.sampling.pair_arcs import add_weighted_paths
from centrabench.kernels.sampling.pairs import add_paths, new_pair_search
from centrabench.kernels.sampling.weighted_pairs import new_weighted_search
from centrabench.kernels.threads import in_order


def sampled_paths(
    graph: Graph, ctx: KernelContext, rng: np.random.Generator, samples: int
) -> Floats:
    """How often each node is inside a uniform shortest path between a uniform pair of nodes.

    It draws `samples` pairs, and returns a count for each node. A pair without a path adds nothing.
    """
    samples, core = as_count("samples", samples), reduce(graph)
    weighted = len(core.lengths) > 0  # without an edge, a search has no heap
    turned = core.reversed() if graph.directed else core
    lists = tuple((way.indptr, way.indices, way.lengths)[: 2 + weighted] for way in (core, turned))
    add: Any = add_weighted_paths if weighted else add_paths
    size = 16 if graph.weighted or core.spread >= SPREAD_OF_A_MAP else 1024
    size = max(size, min(samples // 64, 16 * size))
    counts = [min(size, samples - done) for done in range(0, samples if graph.n > 1 else 0, size)]

    def new_memory() -> Any:
        return new_weighted_search(core) if weighted else new_pair_search(core)

    def run(memory: Any, chunk: tuple[int, int]) -> tuple[Floats, int]:
        count, seed = chunk
        own, part = np.random.default_rng(seed), np.zeros(core.n)
        sources = own.integers(core.n, size=count)
        targets = (sources + own.integers(1, core.n, size=count)) % core.n
        return part, add(lists, sources, targets, seed, memory, part)

    work = list(zip(counts, rng.integers(1, 2**62, size=len(counts)).tolist(), strict=True))
    score = np.zeros(core.n)
    ctx.add_work(0)
    each = 40 * core.n + (72 if weighted else 28) * len(core.indices)
    for part, arcs in in_order(ctx, work, run, new_memory, each):
        score += part
        ctx.add_work(arcs)
    return core.expand(score)
