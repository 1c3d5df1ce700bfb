"""The exact algorithms of rustnx, a backend for networkx."""

import os

from numpy.typing import NDArray

from centrabench import Context, Graph, Unsupported, estimator
from centrabench_plugins.peers.flaws import finite, refuse_inexact_ties
from centrabench_plugins.peers.with_networkx import in_order, to_networkx


@estimator(
    "rustnx-exact",
    measures=["betweenness", "edge-betweenness", "closeness", "harmonic"],
    directed=True,
    weighted=True,
    deterministic=True,
    requires=["rustnx"],
    install="pip install --pre rustnx",
)
def rustnx_exact(graph: Graph, ctx: Context) -> NDArray:
    """rustnx's exact algorithms, on a graph that is already in its own form."""
    by_paths, weight = ctx.measure.endswith("betweenness"), "weight" if graph.weighted else None
    with ctx.untimed():
        import networkx
        import rustnx

        if by_paths:
            refuse_inexact_ties(graph, "rustnx")
        if graph.has_parallel_edges():
            raise Unsupported("rustnx collapses parallel edges")
        os.environ["RAYON_NUM_THREADS"] = str(ctx.threads)  # read when its pool is first used
        # Its distances follow incoming edges.
        source = to_networkx(graph if by_paths else graph.reversed())
        theirs = rustnx.from_networkx(source, {weight: 1} if weight else {})
        function = getattr(networkx, f"{ctx.measure.replace('-', '_')}_centrality")
    options = {"normalized": False, "weight": weight} if by_paths else {"distance": weight}
    scores = function(theirs, backend="rustnx", **options)
    with ctx.untimed():
        del theirs
        source.clear()
        found = finite(in_order(scores, graph, ctx), "rustnx")
    return found / max(graph.n - 1, 1) if ctx.measure == "harmonic" else found
