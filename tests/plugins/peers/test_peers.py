from contextlib import contextmanager

import igraph
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from centrabench import Context, Graph, Unsupported
from centrabench.components import kinds
from centrabench.components.registry import Registry
from graphs import KINDS, grid, random_graph

REGISTRY = Registry.installed()
EXACT = ["igraph-exact", "networkit-exact", "rustworkx-exact", "rustnx-exact"]
SAMPLERS = {
    "networkit-estimate": {"samples": 40},
    "networkit-kadabra": {"epsilon": 0.03},
    "networkit-rk": {"epsilon": 0.03},
    "networkit-closeness": {"samples": 20},
    "networkx-sampled": {"samples": 30},
}


def scores(name, graph, measure="betweenness", seed=0, **params):
    return Context(measure, seed=seed, registry=REGISTRY).estimate(name, graph, **params).scores


def cases(names):
    for name in names:
        peer = REGISTRY.get(kinds.Estimator, name)
        for directed, weighted in KINDS:
            if (peer.directed or not directed) and (peer.weighted or not weighted):
                yield from ((name, measure, directed, weighted) for measure in peer.measures)


@pytest.mark.parametrize(("name", "measure", "directed", "weighted"), list(cases(EXACT)))
def test_exact_peers_are_on_our_scale(name, measure, directed, weighted):
    if name == "rustworkx-exact" and weighted and measure != "closeness":
        with pytest.raises(Unsupported, match="no weights"):
            scores(name, triangle(1, 2, 3))
        return
    for m, multi_edges in ((50, "merge"), (200, "keep")):
        graph = random_graph(40, m, 1, directed, weighted, multi_edges=multi_edges)
        collapses = name == "rustnx-exact" or (name, measure) == (EXACT[1], "edge-betweenness")
        if collapses and graph.has_parallel_edges():
            with pytest.raises(Unsupported, match="parallel"):
                scores(name, graph, measure)
            continue
        assert_allclose(scores(name, graph, measure), scores("exact", graph, measure), atol=1e-9)


@pytest.mark.parametrize(("name", "measure", "directed", "weighted"), list(cases(SAMPLERS)))
def test_samplers_are_seeded_and_on_our_scale(name, measure, directed, weighted):
    graph = random_graph(60, 300, 1, directed, weighted)
    if name == "networkit-rk" and directed and weighted:
        with pytest.raises(Unsupported, match="directed and weighted"):
            scores(name, graph)
        return
    runs = [scores(name, graph, measure, seed, **SAMPLERS[name]) for seed in range(20)]
    assert_array_equal(runs[0], scores(name, graph, measure, 0, **SAMPLERS[name]))
    assert not np.array_equal(runs[0], runs[1])
    totals, exact = np.sum(runs, axis=1), scores("exact", graph, measure).sum()
    assert totals.mean() == pytest.approx(exact, abs=4 * totals.std() / 20**0.5 + 0.01 * exact)


@pytest.mark.parametrize(("directed", "weighted"), KINDS)
def test_networkits_walks_estimate_what_ours_do(directed, weighted):
    graph = random_graph(60, 200, 1, directed, weighted)
    theirs, ours = (
        scores(n, graph, walks=150_000, kappa=4) for n in ("networkit-kpath", "ra-kpath")
    )
    assert_allclose(theirs, ours, rtol=0.05, atol=0.3)


def test_igraphs_cutoff_is_k_centrality_without_its_rescaling():
    graph = random_graph(60, 200, 1, directed=True)
    assert_allclose(scores("igraph-cutoff", graph, k=3), scores("k-centrality", graph, k=3))


def triangle(*lengths):
    return Graph.from_edges(3, [(0, 1), (1, 2), (0, 2)], lengths=lengths or None)


@pytest.mark.parametrize(
    ("name", "graph", "measure", "reason"),
    [
        ("igraph-exact", triangle(1e-12, 1e-12, 3e-12), "betweenness", "tiny"),
        ("networkit-exact", triangle(0.1, 0.2, 0.3), "betweenness", "ties"),
        ("networkx-sampled", triangle(1 / 3, 1 / 6, 1 / 2), "betweenness", "ties"),
        ("networkit-kadabra", triangle(), "betweenness", "cliques"),
        ("networkit-kadabra", Graph.from_edges(3, []), "betweenness", "cliques"),
        ("networkit-kadabra", triangle(1, 2, 3), "betweenness", "weighted"),
        ("networkit-estimate", random_graph(9, 20, directed=True), "betweenness", "directed"),
        ("networkit-closeness", random_graph(20, 8), "closeness", "disconnected"),
        ("networkx-sampled", random_graph(5, 30, multi_edges="keep"), "betweenness", "parallel"),
    ],
)
def test_peers_refuse_what_they_would_get_wrong(name, graph, measure, reason):
    with pytest.raises(Unsupported, match=reason):
        scores(name, graph, measure)


def test_overflowing_path_counts_are_declared():
    edges = [
        (4 * i + 4 * end, 4 * i + way) for i in range(700) for way in (1, 2, 3) for end in (0, 1)
    ]
    with pytest.raises(Unsupported, match="overflows"):
        scores("igraph-exact", Graph.from_edges(2801, edges))


def test_conversion_is_off_the_clock():
    ctx = Context(registry=REGISTRY)
    ctx.estimate("networkit-exact", random_graph(20, 40))
    assert ctx.untimed_seconds > 0


def test_igraphs_clock_holds_one_search_of_all_pairs(monkeypatch):
    timed, stopped = [], []

    class Watched(Context):
        @contextmanager
        def untimed(self):
            stopped.append(True)
            yield
            stopped.pop()

    def watch(name, method):
        def watched(*args, **options):
            timed.extend([] if stopped else [name])
            return method(*args, **options)

        monkeypatch.setattr(igraph.Graph, name, watched)

    for name in ("closeness", "neighborhood_size", "connected_components", "distances"):
        watch(name, getattr(igraph.Graph, name))
    graph = random_graph(30, 40, directed=True)
    Watched("closeness", registry=REGISTRY).estimate("igraph-exact", graph)
    assert timed == ["closeness"]


def test_networkits_kadabra_misses_its_bound_on_a_grid_and_its_rk_does_not():
    """Once NetworKit mends that, its description and docs/reference/peers.md are out of date."""
    graph = grid(10, 10)
    kadabra, rk = (
        np.abs(scores(name, graph, epsilon=0.01) - scores("exact", graph)).max() / (100 * 99 / 2)
        for name in ("networkit-kadabra", "networkit-rk")
    )
    assert rk < 0.01 < kadabra / 2


def test_networkits_rk_has_the_constant_for_which_it_promises_its_bound():
    graph = grid(5, 5)
    default = scores("networkit-rk", graph)
    assert_array_equal(default, scores("networkit-rk", graph, constant=1))
    assert not np.array_equal(default, scores("networkit-rk", graph, constant=0.5))


def test_networkits_walks_refuse_a_measure_that_discards_stuck_ones():
    with pytest.raises(Unsupported, match="stuck"):
        Context("kpath", {"stuck": "discard"}).estimate("networkit-kpath", grid(3, 3))


@pytest.mark.parametrize("measure", ["closeness", "harmonic"])
@pytest.mark.parametrize("directed", [False, True])
def test_networkits_top_closeness_is_the_exact_top(measure, directed):
    # With the seed 0, NetworKit's own fifth node is a false tie.
    for m, k, large in ((50, 5, False), (70, 5, False), (70, 5, True), (200, 100, False)):
        graph, ctx = random_graph(60, m, 0, directed), Context(measure, registry=REGISTRY)
        found = ctx.estimate("networkit-top-closeness", graph, k=k, large_diameter=large).scores
        best, exact = np.argsort(-found)[:5], ctx.exact(graph)
        assert_allclose([found[best], exact[best]], [np.sort(exact)[::-1][:5]] * 2)


def test_kadabras_top_mode_gives_k_nodes_on_our_scale():
    graph, ctx = random_graph(60, 120, 1), Context(registry=REGISTRY)
    found, exact = ctx.estimate("networkit-kadabra-top", graph, k=3), ctx.exact(graph)
    assert (len(found.nodes), found.nodes[0]) == (3, exact.argmax())
    assert_allclose(found.scores[found.nodes], exact[found.nodes], rtol=0.2)
