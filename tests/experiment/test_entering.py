from pathlib import Path

import polars as pl
import pytest

from centrabench.experiment.entering import Entry
from centrabench.report.league.places import places
from centrabench.report.league.published import published
from report.league.made_up_league import league_rows
from results.made_up import around, failed, summary_of, trials

MINE = """
from centrabench import estimator, kernels

@estimator("mine", measures=["{measure}"], budget="samples")
def mine(graph, ctx, *, samples: int = 10):
    sources = ctx.rng.integers(graph.n, size=samples)
    return kernels.betweenness(graph, ctx, sources) * graph.n / samples

@estimator("broken", measures=["{measure}"])
def broken(graph, ctx):
    raise ValueError("on purpose")
"""


def write(measure="betweenness"):
    Path("mine.py").write_text(MINE.format(measure=measure))


def test_only_the_newcomers_and_the_published_leaders_run(cli):
    write()
    out = cli("run", "league-small", "--enter", "mine.py", "--graph", "social", "--dry-run").out
    racing = {line.split()[1].rstrip(",") for line in out.splitlines() if line[:9] == "estimator"}
    trials = pl.read_parquet(published()["league-small"]).filter(
        graph="social", measure="betweenness", target="3×", matched=True
    )
    means = trials.group_by("estimator").agg(pl.col("kendall").mean()).drop_nulls()
    assert {"mine", "broken", means.sort("kendall")["estimator"][-1]} <= racing
    assert len(racing) <= 2 + 3 * 5 + 3  # a leader for each speedup and metric, and each accuracy
    assert "community-closeness" not in racing


@pytest.mark.parametrize(
    ("config", "entered", "message"),
    [
        ("league-small", "mine.py", "estimates none of those"),
        ("league-small", "empty.py", "empty.py declares no estimator"),
        ("league-small", "absent.py", "absent.py"),
        ("league-small", "hybird", 'no estimator "hybird"'),
        ("quickstart", "mine.py", "needs a config with published results"),
    ],
)
def test_what_cannot_be_entered_is_refused(cli, config, entered, message):
    write("stress")
    Path("empty.py").write_text("")
    ended = cli("run", config, "--enter", entered)
    assert ended.status == 2
    assert message in ended.err


def placed(rows, **how):
    return places(Entry(None, ["mine"], summary_of(league_rows())), summary_of(rows, **how))


def beside_best(graph, mine=0.85, at=3, best=0.9):
    on = {"graph": graph, "at": at}
    return trials("mine", around(mine), **on) + trials("best", around(best, 1), **on)


def test_a_newcomer_is_ranked_among_those_run_here_and_the_published_rest():
    (table,), sentences = placed(beside_best("a"))
    assert [(row[0].text, row[1].text, row[3].text[-8:]) for row in table.rows] == [
        ("best", "run here", "(1 of 4)"),
        ("mine", "yours", "(2 of 4)"),
        ("second", "published", "(3 of 4)"),
    ]
    assert "its mean rank of 2.0 is number 2 of 4" in sentences[0]


def test_a_race_that_the_newcomer_failed_counts_against_it():
    rows = beside_best("a", 0.99) + failed("mine", "Oops", graph="b", at=100)
    _, sentences = placed(rows + trials("best", around(0.95), graph="b", at=100))
    assert "mean rank of 2.5" in sentences[0]
    assert "placed in 1 of 2 races, first in 1, and wins 1 beyond noise" in sentences[0]


def test_a_race_that_the_league_did_not_run_does_not_lift_the_rank():
    _, sentences = placed(beside_best("a") + beside_best("a", 0.99, at=5))
    assert "mean rank of 2.0 is number 2 of 4. It is placed in 1 of 1 race," in sentences[0]


def test_another_baseline_is_another_race():
    tables, sentences = placed(beside_best("a"), config={"baseline": {"name": "igraph-exact"}})
    assert not tables
    assert "No place is given on a: betweenness" in sentences[-1]


def test_a_race_that_everyone_missed_still_tells_the_newcomer_why():
    late = {"graph": "a", "at": 3, "seconds": 9.0, "matched": False, "unmatched_reason": "slow"}
    (table,), sentences = placed(
        trials("mine", around(0.9), **late) + trials("best", around(0.9), **late)
    )
    rows = {row[0].text: row[1].text for row in table.groups[0].rows}
    assert rows == {"second": "published", "third": "published", "mine": "too slow"}
    assert "mine, for betweenness by loss: it has no place in any of 1 race." in sentences


def test_a_run_without_any_result_says_so():
    assert placed(failed("mine", "too long", "timeout", graph="a", at=3)) == (
        [],
        ["mine has no place, since it finished no race of the league."],
    )


@pytest.mark.slow
def test_a_newcomer_gets_its_place_among_published_rows(cli):
    write()
    words = "--graph", "social", "--set", "repeats=3", "--set", "match.speedups=[3]"
    ended = cli("run", "league-small", "--enter", "mine.py", *words)
    assert ended.status == 1  # for the broken one
    table = ended.out.partition("League: social: betweenness")[2]
    rows = {line.split()[0]: line for line in table.splitlines() if "  " in line}
    assert "failed" in rows["broken"]
    assert "yours" in rows["mine"] or "too slow" in rows["mine"]
    assert any(" published " in line for line in rows.values())
    assert "broken, for betweenness by" in table
