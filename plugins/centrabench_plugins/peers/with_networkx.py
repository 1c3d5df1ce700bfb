"""networkx's sampled betweenness, in Python on one thread."""

from typing import Any

from numpy.typing import NDArray

from centrabench import Budget, Context, Graph, Unsupported, estimator
from centrabench_plugins.peers.flaws import INSTALL, finite, refuse_inexact_ties


@estimator(
    "networkx-sampled",
    measures=["betweenness", "edge-betweenness"],
    honours=["endpoints"],
    budget=Budget("samples", lambda graph: (2, max(graph.n, 2))),
    directed=True,
    weighted=True,
    requires=["networkx"],
    install=INSTALL,
)
def networkx_sampled(graph: Graph, ctx: Context, *, samples: int = 100) -> NDArray:
    """networkx's Brandes from distinct random sources."""
    with ctx.untimed():
        import networkx

        if graph.has_parallel_edges():
            raise Unsupported("networkx collapses parallel edges")
        if samples < 2:
            raise Unsupported("networkx gives NaN for a single source")
        refuse_inexact_ties(graph, "networkx")
        theirs = to_networkx(graph)
    over_edges = ctx.measure == "edge-betweenness"
    function = (
        networkx.edge_betweenness_centrality if over_edges else networkx.betweenness_centrality
    )
    scores = function(
        theirs,
        k=min(samples, graph.n),
        normalized=False,
        weight="weight" if graph.weighted else None,
        seed=int(ctx.rng.integers(2**31)),
        backend="networkx",  # or the user's settings might hand the call to our own kernels
        **ctx.measure_params,
    )
    with ctx.untimed():
        theirs.clear()
        return finite(in_order(scores, graph, ctx), "networkx")


def to_networkx(graph: Graph) -> Any:
    import networkx

    kind = networkx.DiGraph if graph.directed else networkx.Graph
    return networkx.from_scipy_sparse_array(graph.to_scipy(), create_using=kind)


def in_order(scores: dict[Any, float], graph: Graph, ctx: Context) -> list[float]:
    over_edges = ctx.measure == "edge-betweenness"
    keys = map(tuple, graph.edges()[0].tolist()) if over_edges else range(graph.n)
    return [scores[key] for key in keys]
