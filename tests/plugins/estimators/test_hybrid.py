from itertools import combinations
from time import perf_counter

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

from centrabench import Context, Graph, kernels
from centrabench.components.registry import Registry
from centrabench_plugins.estimators.hybrid.shrinkage import with_pivots
from centrabench_plugins.metrics.coverage import coverage
from centrabench_plugins.metrics.errors import relative_l2
from centrabench_plugins.metrics.pairs import kendall
from graphs import (
    BY_IGRAPH,
    KINDS,
    any_graph,
    by_definition,
    grid,
    igraph_betweenness,
    igraph_edge_betweenness,
    random_graph,
)

REGISTRY = Registry.installed()


def estimate(name, graph, measure="betweenness", seed=0, threads=1, **params):
    ctx = Context(measure, seed=seed, threads=threads, registry=REGISTRY)
    return ctx.estimate(name, graph, **params)


def mixed(directed, weighted, n=300):
    """One big component with trees and twins, a middling one, and some small ones."""
    big, middling = (random_graph(k, 2 * k + k // 4, k).edges()[0] for k in (n - 110, 80))
    twins = [(v, n - 110 + 80 + i) for i in range(6) for v in (0, 1, 2)]
    small = [(n - 8 + i, n - 8 + (i + 1) % 5) for i in range(5)]
    edges = np.concatenate((big, middling + n - 110, twins, small))
    rng = np.random.default_rng(0)
    edges = rng.permuted(edges, axis=1)
    lengths = rng.integers(1, 4, len(edges)) if weighted else None
    return Graph.from_edges(n, edges, directed=directed, lengths=lengths)


def assert_unbiased(runs, truth):
    """No node's mean is far off, and their errors together are what noise would give."""
    error, noise = np.mean(runs, axis=0) - truth, np.std(runs, axis=0) / len(runs) ** 0.5
    often_seen = truth > np.quantile(truth, 0.6)
    z = error[often_seen] / np.maximum(noise[often_seen], 1e-9 * truth.max())
    assert np.abs(z).max() < 5
    assert np.mean(z**2) < 1.8
    totals = np.sum(runs, axis=1)
    assert abs(totals.mean() - truth.sum()) < 4 * totals.std() / len(runs) ** 0.5


@pytest.mark.parametrize(("directed", "weighted"), KINDS)
@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("linear-scaling", {"pivots": 40}),
        ("path-sampling", {"samples": 1000}),
        ("pairs-and-pivots", {"pivots": 40}),
    ],
)
def test_betweenness_is_unbiased(name, params, directed, weighted):
    graph = mixed(directed, weighted)
    runs = [estimate(name, graph, seed=seed, **params).scores for seed in range(300)]
    assert_unbiased(runs, igraph_betweenness(graph))


@pytest.mark.slow
@pytest.mark.parametrize(("directed", "weighted"), KINDS)
def test_the_parts_that_hybrid_samples_are_unbiased(directed, weighted):
    graph, by_pivots, by_pairs = mixed(directed, weighted), [], []
    for seed in range(200):
        ctx = Context(seed=seed)
        sampler = kernels.PathSampler(graph, ctx, ctx.rng)
        if seed % 2:
            sampler.interleave()
        near, pivots, _ = sampler.draw(sampler.empty(), 64, 48, 0)
        by_pivots.append(
            sampler.on_nodes(near.sums.sum(axis=0) / 64 + pivots.sums.sum(axis=0) / 48)
        )
        pairs = sampler.pair_stream(ctx.rng, independent=seed % 2)
        credits = pairs.draw(pairs.draw(pairs.empty(), 500), 500)
        by_pairs.append(sampler.on_nodes(credits.sums[:, :2].sum(axis=1)) * pairs.scale / 1000)
    for runs in (by_pivots, by_pairs):
        assert_unbiased(runs + sampler.known, igraph_betweenness(graph))


@pytest.mark.parametrize(("directed", "weighted"), KINDS)
def test_one_path_of_each_pair_is_unbiased_for_edges(directed, weighted):
    graph = random_graph(40, 150, 1, directed, weighted, multi_edges="keep")
    runs = [
        estimate("path-sampling", graph, "edge-betweenness", seed, samples=1000).scores
        for seed in range(100)
    ]
    assert_unbiased(runs, igraph_edge_betweenness(graph))
    counts = runs[0] * 1000 / (40 * 39 / (1 if directed else 2))
    assert_allclose(counts, counts.round())


@pytest.mark.parametrize("measure", ["betweenness", "edge-betweenness"])
@pytest.mark.parametrize(("directed", "weighted"), KINDS)
def test_it_converges_and_only_a_certain_score_has_no_width(directed, weighted, measure):
    graph, errors = random_graph(1500, 3500, 1, directed, weighted), []
    truth = Context(measure, registry=REGISTRY).exact(graph)
    for searches in (1, 40, 550):
        found = estimate("hybrid", graph, measure, searches=searches)
        (low, high), scores = found.interval, found.scores
        assert ((low <= scores) & (scores <= high)).all()
        assert_allclose(scores[low == high], truth[low == high], atol=1e-9)
        errors.append(np.linalg.norm(scores - truth) / np.linalg.norm(truth))
    assert errors[2] < errors[1] < errors[0]
    assert errors[2] < (0.12 if measure == "betweenness" else 0.2)  # an edge gets fewer hits


def test_the_first_pivots_do_not_spoil_a_good_guess():
    graph = random_graph(3000, 15000, 1)
    truth = kernels.betweenness(graph, Context())

    def mean(metric, searches):
        runs = (estimate("hybrid", graph, seed=seed, searches=searches) for seed in range(12))
        return np.mean([metric(run.scores, truth) for run in runs])

    assert mean(relative_l2, 100) < 1.2 * mean(relative_l2, 30)
    assert mean(kendall, 100) > mean(kendall, 30) - 0.02


def test_a_few_pairs_rank_all_nodes_and_keep_the_zeros():
    rng = np.random.default_rng(0)  # authors of the same paper form a clique
    papers = (4000 * rng.random((2500, 4)) ** 2).astype(int)
    graph = Graph.from_edges(4000, [pair for paper in papers for pair in combinations(paper, 2)])
    truth, ours = kernels.betweenness(graph, Context()), estimate("hybrid", graph, searches=30)
    plain = estimate("path-sampling", graph, samples=2000).scores
    assert kendall(ours.scores, truth) > 0.9 > 0.7 > kendall(plain, truth)
    assert relative_l2(ours.scores, truth) < relative_l2(plain, truth) / 1.5
    assert ((ours.scores == 0) == (truth == 0)).mean() > 0.999


@pytest.mark.parametrize(("directed", "weighted"), KINDS)
def test_the_top_of_closeness_is_exact_and_nothing_else_claims_to_be(directed, weighted):
    n = 2000 if weighted else 12_000  # without weights, only a large budget has searches to spare
    graph = random_graph(n, 7 * n // 2, 1, directed, weighted)
    truth = kernels.closeness(graph, Context())
    found = estimate("hybrid", graph, "closeness", searches=1900 if weighted else 3900)
    settled = found.interval[0] == found.interval[1]
    assert settled[np.argsort(-truth)[:10]].all()
    assert_allclose(found.scores[settled], truth[settled])
    assert settled.mean() < 0.2


@pytest.mark.parametrize("measure", list(BY_IGRAPH))
@given(graph=any_graph())
@settings(max_examples=25)
def test_a_full_budget_is_exact_and_the_least_one_is_finite(graph, measure):
    full = estimate("hybrid", graph, measure, searches=max(graph.n, 16))
    assert_allclose([full.scores, *full.interval], [BY_IGRAPH[measure](graph)] * 3, atol=1e-9)
    assert (estimate("hybrid", graph, measure, searches=1).scores >= 0).all()


@pytest.mark.parametrize("name", ["linear-scaling", "pairs-and-pivots"])
@given(any_graph())
@settings(max_examples=25)
def test_linear_scaling_is_exact_with_all_pivots(name, graph):
    found = estimate(name, graph, pivots=2 * graph.n).scores
    assert_allclose(found, igraph_betweenness(graph), atol=1e-9)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("m", [70, 400])
def test_the_near_part_is_that_of_pairs_at_distance_two(directed, m):
    ring = [(v, (v + 1) % 40) for v in range(40)] + [
        (v, 40 + i) for v in (0, 7, 20) for i in (0, 1)
    ]
    edges = np.concatenate((ring, random_graph(40, m - 40, 1).edges()[0]))
    graph, ctx = Graph.from_edges(42, edges, directed=directed), Context()
    sampler = kernels.PathSampler(graph, ctx, ctx.rng)
    near = sampler.draw(sampler.empty(), sampler.sources, 0, 0).near
    expected = by_definition(graph, lambda through, paths, _, far: (far == 2) * through / paths)
    assert_allclose(
        sampler.on_nodes(near.sums.sum(axis=0) / near.count) + sampler.known, expected, atol=1e-9
    )


@pytest.mark.parametrize(("directed", "weighted"), KINDS)
@pytest.mark.parametrize(
    ("name", "budget", "measure"),
    [pytest.param("hybrid", "searches", "edge-betweenness", marks=pytest.mark.slow)]
    + [("hybrid", "searches", measure) for measure in ("betweenness", "closeness")]
    + [("pivots", "pivots", measure) for measure in ("betweenness", "closeness")],
)
def test_intervals_hold_the_truth_about_95_times_in_100(name, budget, measure, directed, weighted):
    graph = random_graph(900, 3200, 1, directed, weighted)
    truth = BY_IGRAPH[measure](graph)
    runs = [estimate(name, graph, measure, seed, **{budget: 200}) for seed in range(75)]
    held = []
    for run in runs:  # an exact score would hold for certain
        top = np.argsort(-truth)[:90]
        top = top[run.interval[0][top] < run.interval[1][top]]
        held.append(coverage((run.interval[0][top], run.interval[1][top]), truth[top]))
    assert 0.88 < np.mean(held) < 0.99


@pytest.mark.parametrize("directed", [False, True])
def test_the_least_budget_leaves_room_for_bottlenecks_that_look_ordinary(directed):
    towns = [random_graph(120, 900, i, directed).edges()[0] + 120 * i for i in range(20)]
    roads = np.random.default_rng(0).integers(2400, size=(50, 2))
    graph = Graph.from_edges(2400, np.concatenate((*towns, roads)), directed=directed)
    truth = igraph_betweenness(graph)
    top = np.argsort(-truth)[:40]
    runs = (estimate("hybrid", graph, seed=seed, searches=1).interval for seed in range(10))
    assert np.mean([coverage((low[top], high[top]), truth[top]) for low, high in runs]) > 0.9


@pytest.mark.parametrize(("directed", "weighted"), KINDS)
@pytest.mark.parametrize("measure", ["closeness", "harmonic"])
def test_nearness_converges_in_every_component(measure, directed, weighted):
    graph = mixed(directed, weighted)
    truth = Context(measure, registry=REGISTRY).exact(graph)
    mean = np.mean(
        [estimate("hybrid", graph, measure, s, searches=90).scores for s in range(240)], axis=0
    )
    assert np.linalg.norm(mean - truth) / np.linalg.norm(truth) < (0.06 if directed else 0.01)
    assert_allclose(mean[-8:], truth[-8:], rtol=0.4 if directed else 1e-9)


@pytest.mark.parametrize("measure", list(BY_IGRAPH))
@pytest.mark.parametrize(("directed", "weighted"), KINDS)
def test_threads_change_no_bit_and_a_deadline_can_be_repeated(measure, directed, weighted):
    graph = random_graph(6000, 24000, 1, directed, weighted)
    ctx, start = Context(measure, seed=3, threads=2, registry=REGISTRY), perf_counter()
    ctx.deadline = lambda: start + 0.05
    hurried = ctx.estimate("hybrid", graph, searches=graph.n)
    again = estimate("hybrid", graph, measure, 3, searches=hurried.budget)
    assert hurried.budget < graph.n
    rounding = 1e-9 if measure == "closeness" and weighted else 0  # of sums made in other parts
    assert_allclose([hurried.scores, *hurried.interval], [again.scores, *again.interval], rounding)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("searches", [1, 10, 60, 300])
def test_intervals_hold_the_low_scores_too(directed, searches):
    rng = np.random.default_rng(0)  # papers cite recent ones, and a few that are much older
    citing = rng.integers(1, 3000, 20_000)
    cited = citing * (1 - rng.random(20_000) ** 6)
    graph = Graph.from_edges(3000, np.column_stack((citing, cited.astype(int))), directed=directed)
    truth = igraph_betweenness(graph)
    some = truth > 0
    for seed in range(3):
        low, high = estimate("hybrid", graph, seed=seed, searches=searches).interval
        assert coverage((low[some], high[some]), truth[some]) >= 0.9


@pytest.mark.parametrize(("directed", "weighted"), KINDS)
@pytest.mark.parametrize(("name", "budget"), [("hybrid", "searches"), ("pivots", "pivots")])
def test_intervals_of_harmonic_centrality(name, budget, directed, weighted):
    graph = random_graph(900, 3200, 1, directed, weighted)
    truth = Context("harmonic", registry=REGISTRY).exact(graph)
    runs = [estimate(name, graph, "harmonic", seed, **{budget: 200}) for seed in range(25)]
    assert 0.9 < np.mean([coverage(run.interval, truth) for run in runs]) < 0.99


def test_path_sampling_searches_from_both_ends_of_a_weighted_graph():
    graph, ctx = random_graph(3000, 12_000, 1, False, True), Context(seed=1)
    ctx.estimate("path-sampling", graph, samples=200)
    assert ctx.work < 200 * len(graph.indices) / 10  # one end would examine half of them


def test_path_sampling_keeps_its_guarantee():
    graph = random_graph(200, 500)
    truth, pairs = igraph_betweenness(graph), 200 * 199 / 2
    errors = [
        estimate("path-sampling", graph, seed=s, epsilon=0.03).scores - truth for s in range(30)
    ]
    assert 0.003 < np.abs(errors).max() / pairs < 0.03


def test_pairs_survive_more_paths_than_a_double_holds():
    edges = [
        (4 * i + 4 * end, 4 * i + way) for i in range(1500) for way in (1, 2, 3) for end in (0, 1)
    ]
    graph = Graph.from_edges(6001, edges)
    found, truth = (
        estimate("path-sampling", graph, samples=3000).scores,
        kernels.betweenness(graph, Context()),
    )
    assert np.abs(found - truth).max() < 0.05 * 6001**2 / 2


def test_it_beats_plain_pivots_on_a_map():
    graph = grid(40, 40)
    truth = igraph_betweenness(graph)
    ours, plain = (
        np.mean(
            [np.linalg.norm(estimate(n, graph, seed=s, **{b: 96}).scores - truth) for s in range(5)]
        )
        for n, b in (("hybrid", "searches"), ("pivots", "pivots"))
    )
    assert ours < plain / 2


def test_it_is_exact_once_that_is_cheaper_on_a_map():
    edges = grid(50, 50).edges()[0]
    graph = Graph.from_edges(2500, edges, lengths=np.random.default_rng(0).random(len(edges)) + 1)
    truth = kernels.betweenness(graph, Context())
    few, many = (estimate("hybrid", graph, searches=k).scores for k in (50, 250))
    assert 0.01 < relative_l2(few, truth) < 0.2
    assert_allclose(many, truth)


def test_a_guess_that_is_far_too_low_does_not_inflate_a_hub_that_the_pivots_have_measured():
    found = np.append(np.ones(200), 100).astype(np.float32)
    variance = np.append(np.ones(200), 0.01).astype(np.float32)  # one hit each, and the hub
    mixed = with_pivots(np.full(201, 1e-3, np.float32), found, variance, trust=1).mean
    assert mixed.sum() == pytest.approx(300, rel=1e-4)
    assert mixed[-1] == pytest.approx(100, rel=0.1)


def test_coverage_counts_the_true_top():
    truth, low, high = np.array([[4.0, 3, 2, 1], [4, 0, 0, 2], [5, 2, 9, 9]])
    assert coverage((low, high), truth) == 0.5
    assert coverage((low, high), truth, percent=25) == 1
