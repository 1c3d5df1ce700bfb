import itertools
import random
from collections import Counter

import igraph
import numpy as np
import pytest

from centrabench import Context, InputError

EXAMPLES = {
    "gilbert": {"n": 200, "mean_degree": 5},
    "erdos-renyi": {"n": 200, "m": 500},
    "watts-strogatz": {"n": 200},
    "barabasi-albert": {"n": 200},
    "lfr": {"n": 200},
    "nearest-neighbor": {"n": 200},
    "geometric": {"n": 200, "radius": 0.1},
    "stochastic-block": {"sizes": [120, 80], "p_in": 0.1, "p_out": 0.01},
}
_CALLER = Context()


def make(name, seed=0, **params):
    return _CALLER.call("generator", name, np.random.default_rng(seed), **params)


def mixing(graph):
    ends = graph.communities[graph.edges()[0]]
    return (ends[:, 0] != ends[:, 1]).mean()


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_seed_alone_decides(name):
    state = random.getstate()
    first, again, other = (make(name, seed, **EXAMPLES[name]) for seed in (1, 1, 2))
    assert first.digest() == again.digest() != other.digest()
    assert first.n == 200
    assert random.getstate() == state


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("n", [4, 5])
def test_gilbert_and_erdos_renyi_give_every_pair_the_same_chance(directed, n):
    pairs = set((itertools.permutations if directed else itertools.combinations)(range(n), 2))
    for name, params in ("gilbert", {"p": 3 / len(pairs)}), ("erdos-renyi", {"m": 3}):
        drawn = [make(name, s, n=n, directed=directed, **params) for s in range(1000)]
        counts = Counter(tuple(edge) for graph in drawn for edge in graph.edges()[0].tolist())
        assert counts.keys() == pairs
        assert list(counts.values()) == pytest.approx([3000 / len(pairs)] * len(pairs), abs=60)
    assert {graph.m for graph in drawn} == {3}


def test_small_worlds_rewire_each_edge_with_p_and_have_the_papers_mean_distance():
    graph = make("watts-strogatz", n=5000, k=6, p=0.15)
    gaps = np.abs(np.subtract(*graph.edges()[0].T))
    assert graph.m == 15_000
    assert (np.minimum(gaps, 5000 - gaps) > 3).mean() == pytest.approx(0.15, abs=0.01)
    assert np.mean(graph.to_igraph().distances(range(0, 5000, 25))) == pytest.approx(7.0, abs=0.15)
    assert make("watts-strogatz", n=7, k=6, p=1).m == 21


def test_preferential_attachment_has_the_known_degree_distribution():
    graph, d = make("barabasi-albert", n=50_000, m=3, initial=8), np.arange(3, 10)
    assert graph.m == 28 + 3 * (50_000 - 8)
    shares = np.bincount(graph.degrees())[d] / graph.n
    assert shares == pytest.approx(2 * 3 * 4 / (d * (d + 1) * (d + 2)), abs=0.007)


def test_preferential_attachment_starts_from_a_path_and_a_share_of_the_other_pairs():
    path = make("barabasi-albert", n=60, initial=60, initial_p=0).to_igraph()
    assert (path.is_tree(), path.diameter()) == (True, 59)
    others = 60 * 59 / 2 - 59
    half = make("barabasi-albert", n=60, initial=60, initial_p=0.5)
    assert half.m - 59 == pytest.approx(others / 2, abs=4 * (others / 4) ** 0.5)
    grown = make("barabasi-albert", n=200, m=8, initial=8, initial_p=0).to_igraph()
    assert (grown.ecount(), grown.is_connected()) == (7 + 8 * 192, True)


def test_nearest_neighbor_is_close_to_the_authors_sample():
    drawn = [make("nearest-neighbor", seed, n=1000).to_igraph() for seed in range(5)]
    assert np.mean([graph.ecount() for graph in drawn]) == pytest.approx(5407, rel=0.1)
    clustering = [graph.transitivity_avglocal_undirected("zero") for graph in drawn]
    assert np.mean(clustering) == pytest.approx(0.24, abs=0.04)
    assert all(graph.is_connected() for graph in drawn)
    assert make("nearest-neighbor", n=300, u=0, k=0).to_igraph().is_tree()


def test_a_grid_is_igraphs_lattice():
    lattice = igraph.Graph.Lattice([5, 3], circular=False)
    assert make("grid", rows=3, columns=5).to_igraph().isomorphic(lattice)
    assert make("grid", rows=4).m == 24


def test_a_barbell_is_two_cliques_and_a_chain():
    graph = make("barbell", size=4, chain=3)
    assert graph.degrees().tolist() == [3, 3, 3, 4, 2, 2, 2, 4, 3, 3, 3]
    assert graph.to_igraph().diameter() == 6


def test_geometric_graphs_join_exactly_the_near_points():
    points = np.random.default_rng(0).random((150, 2))
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    found = make("geometric", n=150, radius=0.2, weighted=True).to_scipy().toarray()
    assert found == pytest.approx(np.where(apart <= 0.2, apart, 0))
    assert make("geometric", n=3000, mean_degree=200).m == pytest.approx(300_000, rel=0.02)


@pytest.mark.parametrize("directed", [False, True])
def test_blocks_have_their_densities(directed):
    graph = make("stochastic-block", n=601, blocks=2, p_in=0.2, p_out=0.05, directed=directed)
    matrix = graph.to_scipy().toarray()
    assert np.bincount(graph.communities).tolist() == [301, 300]
    densities = [part.mean() for rows in np.split(matrix, [301]) for part in np.hsplit(rows, [301])]
    assert densities == pytest.approx([0.2, 0.05, 0.05, 0.2], abs=0.007)


@pytest.mark.parametrize("n", [64, 101, 300, 1000, 5000])
@pytest.mark.parametrize("mu", [0, 0.2, 0.5, 0.8])
@pytest.mark.parametrize("mean_degree", [5, 20])
def test_lfr_has_the_degree_and_mixing_asked_for(n, mu, mean_degree):
    if mu * min(50, n - 1) > n - min(50, n // 2):
        mu = 0.3
    graph = make("lfr", n=n, mu=mu, mean_degree=mean_degree)
    assert 2 * graph.m / n == pytest.approx(mean_degree, rel=0.05)
    assert mixing(graph) == pytest.approx(mu, abs=0.02)
    assert graph.degrees().max() <= 50
    sizes = np.bincount(graph.communities)
    assert min(50, n // 2) <= sizes.min() <= sizes.max() <= 500


def test_lfr_follows_both_power_laws_and_mixes_every_node_alike():
    graph = make("lfr", n=40_000)
    counts, d = np.bincount(graph.degrees()), np.arange(15, 50)
    assert np.polyfit(np.log(d), np.log(counts[d]), 1)[0] == pytest.approx(-3, abs=0.1)
    below_100 = (1 / 50 - 1 / 100) / (1 / 50 - 1 / 500)
    assert (np.bincount(graph.communities) < 100).mean() == pytest.approx(below_100, abs=0.09)
    tails = np.repeat(np.arange(graph.n), graph.degrees())
    outer = np.bincount(tails, graph.communities[tails] != graph.communities[graph.indices])
    assert (np.abs(outer - 0.2 * graph.degrees()) < 1.001).mean() > 0.99


@pytest.mark.parametrize(
    ("name", "params", "cause"),
    [
        ("gilbert", {"n": 9}, 'either "p" or "mean_degree"'),
        ("gilbert", {"n": 9, "mean_degree": 9}, "at most 8"),
        ("erdos-renyi", {"n": 4, "m": 7}, "at most 6 edges"),
        ("watts-strogatz", {"n": 9, "k": 3}, "even"),
        ("barabasi-albert", {"n": 3, "m": 3}, "at least the 4 initial"),
        ("grid", {"rows": 1}, "from 2 to"),
        ("geometric", {"n": 9, "mean_degree": 8}, "at most 7.799"),
        ("stochastic-block", {"n": 9, "p_in": 1, "p_out": 0}, '"n" and "blocks"'),
        ("lfr", {"n": 1000, "mean_degree": 60}, 'above the "max_degree" of 50'),
        ("lfr", {"n": 1000, "mean_degree": 1.2}, "at least 1.96"),
        ("lfr", {"n": 1000, "max_degree": 200, "max_community": 100}, "too many for"),
        ("lfr", {"n": 130, "min_community": 50, "max_community": 60}, "don't divide"),
        ("lfr", {"n": 100, "min_community": 100}, "needs two communities"),
        ("lfr", {"n": 64, "mu": 0.9}, "only 32 nodes are outside"),
    ],
)
def test_impossible_parameters_are_refused_with_the_cause(name, params, cause):
    with pytest.raises(InputError, match=cause):
        make(name, **params)
