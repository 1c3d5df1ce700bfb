"""Ladders, on estimators whose cost and error are known by construction."""

import itertools
from pathlib import Path

import numpy as np
import pytest

import centrabench
from centrabench import Budget, Estimate, InputError, estimator
from experiments import calls, column, entry, forget_calls, kept_scores, of, only, run, rungs
from specimens import SHAPES

pytestmark = pytest.mark.usefixtures("inline")
BUDGETS = range(1, 10_001)


def to(*levels, **more):
    return {"accuracy": {"worst": list(levels)}} | more


def shaped(shape, **params):
    return [entry("shaped", shape=shape, **params)]


def budgets(rows):
    return [row["params"]["samples"] for row in rows]


def in_repeat(rows, repeat):
    return [row for row in rows if row["repeat"] == repeat]


class TestRungs:
    def test_double_from_a_start_of_each_repeats_own(self):
        run(match={"seconds": 1})
        first, second = (budgets(in_repeat(rungs(), repeat)) for repeat in (0, 1))
        assert first[:4] == [1, 2, 3, 4]
        assert first[-3] == pytest.approx(2 * first[-4], abs=1)
        assert 1000 < max(first) <= 2300
        assert not set(first) & set(second)

    def test_far_below_the_target_are_climbed_once(self):
        run(match={"seconds": 1})
        assert min(budgets(in_repeat(rungs(), 1))) > 100

    def test_of_a_hopeless_setting_are_climbed_once(self):
        rows = run(estimators=[entry("dial", rate=5)], match={"seconds": [0.5, 1]})
        assert (budgets(rungs()), budgets(rows)) == ([1], [1] * 6)

    def test_are_all_stored_and_have_none_of_the_trials_seeds(self):
        rows = run(match={"seconds": [0.1, 1]})
        assert len(rows) == 6
        assert sorted(column(rungs() + rows, "seed")) == sorted(column(calls(), "seed"))
        assert len(set(column(rungs(), "seed")) | set(column(rows, "seed"))) == len(rungs()) + 3
        assert (only(rungs(), "target"), only(rows, "rung")) == (None, None)

    def test_are_climbed_in_turns(self):
        run(estimators=["dial", "dear"], match={"seconds": 1})
        assert column(calls(), "name")[:6] == ["dial", "dear"] * 3

    def test_are_reused(self):
        config = {"match": to(0.3, seconds=1), "estimators": ["dial", "plain"]}
        first = run(**config)
        forget_calls()
        second = run(**config)
        assert not calls()
        assert only(second + rungs(), "reused") is True
        assert column(second, "seconds_to_target") == column(first, "seconds_to_target")

    def test_of_a_budget_like_epsilon_double_the_cost(self):
        @estimator("bounded", measures=None, budget=Budget("epsilon", lambda graph: (0.5, 1e-5)))
        def bounded(graph, ctx, *, epsilon=0.1):
            return Estimate(graph.degrees() + epsilon, seconds=1e-4 / epsilon**2)

        rows = run(estimators=[bounded], match=to(0.02, seconds=1))
        assert column(rows[:3], "seconds") == pytest.approx([1] * 3, rel=0.01)
        assert column(rows[3:], "seconds_to_target") == pytest.approx([0.25] * 3, rel=0.02)
        assert max(column(rungs(), "seconds")) < 2.4


class TestAiming:
    @pytest.mark.parametrize("shape", SHAPES)
    @pytest.mark.parametrize("target", [410, 900])
    def test_buys_about_the_largest_budget_that_the_time_allows(self, shape, target):
        rows = run(estimators=shaped(shape), match={"seconds": target / 1000}, repeats=6)
        affordable = [budget for budget in BUDGETS if SHAPES[shape](budget) <= target]
        if affordable:
            assert max(column(rows, "seconds")) <= 1.15 * target / 1000
            assert min(budgets(rows)) >= 0.85 * max(affordable)
        else:
            assert only(rows, "unmatched_reason") == "too slow at its smallest budget"

    def test_a_set_up_that_takes_all_the_time_does_not_keep_the_budget_small(self):
        rows = run(estimators=shaped("set-up"), match={"seconds": 0.79})
        assert only(rows, "matched") is True
        assert min(budgets(rows)) >= 16

    def test_one_stalled_rung_does_not_end_the_ladder(self):
        stalls = itertools.chain([1] * 8, [30], itertools.repeat(1))

        @estimator("stalling", measures=None, budget="samples")
        def stalling(graph, ctx, *, samples=1):
            slowness = 1 if graph.n == 64 else next(stalls)
            return Estimate(graph.degrees(), seconds=slowness * samples * 1e-5)

        rows = run(estimators=[stalling], match={"seconds": "10ms"}, metrics=[])
        assert budgets(rows) == pytest.approx([1000] * 3, rel=0.02)


class TestTimeToAccuracy:
    @pytest.mark.parametrize("shape", SHAPES)
    @pytest.mark.parametrize("level", [0.1, 0.05, 0.03])
    def test_is_the_least_time_that_gets_there(self, shape, level):
        rows = run(estimators=shaped(shape), match=to(level), baseline="none", repeats=4)
        least = min(SHAPES[shape](budget) for budget in BUDGETS if budget**-0.5 <= level)
        assert column(rows, "seconds_to_target") == pytest.approx([least / 1000] * 4, rel=0.1)
        assert max(column(rows, "worst")) <= level * (1 + 1e-9)
        assert (only(rows, "target_metric"), only(rows, "target_accuracy")) == ("worst", level)

    def test_by_work_and_by_a_metric_where_higher_is_better(self):
        @centrabench.metric("nearness", higher_is_better=True)
        def nearness(scores, truth):
            return 1 - np.abs(scores - truth).max()

        match = {"accuracy": {"nearness": 0.95}, "by": "work"}
        rows = run(estimators=shaped("line"), match=match, metrics=[nearness], baseline="none")
        assert column(rows, "work_to_target") == pytest.approx([4000] * 3, rel=0.02)
        assert (only(rows, "target"), only(rows, "seconds_to_target")) == ("nearness ≥ 0.95", None)

    def test_a_coarse_budget_reports_a_real_rung(self):
        rows = run(estimators=shaped("square"), match=to(0.6), baseline="none")
        assert (budgets(rows), only(rows, "seconds_to_target")) == ([3] * 3, 9 / 300 / 1000)

    @pytest.mark.parametrize(
        ("setting", "baseline", "reason"),
        [
            (entry("shaped", bias=1), "none", "not accurate enough at its largest budget"),
            (entry("shaped"), entry("dial"), "not accurate enough at the baseline's cost"),
            (entry("brittle", fault="raise"), "none", "fails at larger budgets"),
            (entry("shaped", samples=4), "none", "the config fixes its budget"),
            ("plain", "none", "it has no budget"),
        ],
    )
    def test_a_miss_has_its_rows_and_says_why(self, setting, baseline, reason):
        rows = run(estimators=[setting], match=to(0.02), baseline=baseline)
        assert column(rows, "seconds_to_target") == [None] * 3
        assert (only(rows, "status"), only(rows, "matched")) == ("ok", False)
        assert only(rows, "unmatched_reason") == reason

    def test_budgets_that_cost_only_the_set_up_are_mostly_left_out(self):
        run(estimators=shaped("set-up"), match=to(0.02), baseline="none", repeats=1)
        assert sum(4 < budget < 500 for budget in budgets(rungs())) <= 4  # of 7 doublings

    def test_a_ladder_ends_at_the_baselines_time(self):
        run(estimators=shaped("line"), match=to(0.001), baseline=entry("dial"))
        assert 0.1 < max(column(rungs(), "seconds")) <= 0.2

    def test_a_setting_without_a_budget_is_a_curve_of_one_point(self):
        rows = run(estimators=["plain"], match=to(10, 0.001, seconds=1))
        assert column(rows, "seconds_to_target") == [None] * 3 + [0.007] * 3 + [None] * 3
        assert (len(calls()), rungs()) == (3, [])

    def test_keeps_the_scores_of_the_rung_that_got_there(self):
        first = run(match=to(0.3), baseline="none")[0]
        truth = centrabench.load_graph("spider").degrees()
        assert np.abs(kept_scores() - truth).max() == first["worst"]

    def test_levels_may_be_a_graphs_own_and_a_measures(self):
        graphs = [
            {"dataset": "spider", "label": "shared"},
            {"dataset": "spider", "label": "own", "accuracy": {"worst": 0.2}},
            {"dataset": "spider", "label": "one", "accuracy": {"in-shares": {"worst": [0.3]}}},
        ]
        rows = run(graphs=graphs, measure=["degree", "in-shares"], match=to(0.1), repeats=1)
        assert [(row["graph"], row["measure"], row["target_accuracy"]) for row in rows] == [
            ("shared", "degree", 0.1),
            ("shared", "in-shares", 0.1),
            ("own", "degree", 0.2),
            ("own", "in-shares", 0.2),
            ("one", "in-shares", 0.3),
        ]

    @pytest.mark.parametrize(
        ("config", "said"),
        [
            ({"match": {"accuracy": {"wurst": 1}}}, 'Did you mean "worst"'),
            ({"match": to(-1)}, "its best value is 0"),
            ({"match": to(1), "truth": "none"}, "needs a truth"),
            ({"match": to(1, by="formula")}, "not for an accuracy"),
            ({"graphs": [{"dataset": "spider", "accuracy": {"worst": 1}}]}, "which has none"),
            ({"graphs": [{"dataset": "spider", "accuracy": {"worst": "x"}}]}, '"worst" is'),
            (
                {
                    "match": {"accuracy": {"top-overlap": 0.9}},
                    "metrics": [entry("top-overlap", percent=[1, 5])],
                },
                r'Choose from: "top-overlap\[percent=1\]"',
            ),
        ],
    )
    def test_mistakes(self, config, said):
        with pytest.raises(InputError, match=said):
            run(**config)
        assert not Path("results").exists()


class TestGivingUp:
    def run(self, *estimators, **match):
        limits = {"give_up_after": "2s"}
        return run(estimators=list(estimators), match=match, baseline="none", limits=limits)

    def test_a_ladder_stops_short_of_the_limit_and_is_climbed_once(self):
        rows = self.run(entry("shaped", bias=1), **to(0.5))
        assert 1 < max(column(rungs(), "seconds")) <= 2
        assert only(rungs(), "repeat") == 0
        assert rows[0]["unmatched_reason"] == "not accurate enough within give_up_after"
        assert column(rows, "given_up") == [False, True, True]

    def test_a_level_that_it_reaches_is_still_raced(self):
        rows = self.run(entry("shaped", bias=0.1), **to(0.2, 0.05))
        assert column(rows, "seconds_to_target")[:3] == pytest.approx([0.1] * 3, rel=0.1)
        assert column(rows, "given_up") == [False] * 4 + [True] * 2
        assert max(column(in_repeat(rungs(), 1), "seconds")) < 0.25

    def test_a_cheap_miss_is_repeated(self):
        assert column(self.run("plain", **to(0.001)), "status") == ["ok"] * 3

    def test_one_that_is_far_too_slow_for_a_cost_is_called_once(self):
        rows = self.run(entry("dial", samples=1000), seconds=[0.1, 0.2])
        assert (len(calls()), column(rows, "given_up")) == (1, [False, True, True])
        rows = self.run(entry("dial", samples=1000), seconds=[0.1, 0.9])
        assert column(rows, "status") == ["ok"] * 3


def test_rows_say_what_the_best_constant_scores_get():
    truth = centrabench.load_graph("spider").degrees()
    floors = only(run(metrics=["worst", "pearson"]), "constant_scores")
    assert floors == {"worst": (truth.max() - truth.min()) / 2}


def test_each_count_of_threads_is_a_case_of_its_own():
    rows = run(threads={"from": 1, "to": 2}, estimators=["dial", "dear"], match={"to": "dial"})
    cases = {(row["measure_setting"], row["threads"]) for row in rows}
    assert cases == {("degree[threads=1]", 1), ("degree[threads=2]", 2)}
    assert {call["threads"] for call in calls("dear")} == {1, 2}
    assert column(of(rows, "dial"), "worst")[:3] == column(of(rows, "dial"), "worst")[3:]
