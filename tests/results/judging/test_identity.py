"""Real runs are combined by what their parts are, and not by what they are called."""

import json
import sqlite3
from pathlib import Path

import pytest

import centrabench
from centrabench.results.judging.combining import read_runs
from centrabench.results.judging.identity import same_metric, same_race
from centrabench.results.store import Store

pytestmark = pytest.mark.usefixtures("inline")

PLUGIN = """
import numpy as np
from centrabench import estimator, measure, metric

POWER = 1

@measure("reach")
def reach(graph, ctx, *, scale: float = 1):
    "Reach."
    return scale * graph.degrees() ** POWER

@metric("off", higher_is_better=False)
def off(scores, truth):
    "Off."
    return float(np.abs(scores - truth).mean())

@estimator("slow", measures=["reach"], weighted=True)
def slow(graph, ctx):
    "Slow."
    return graph.degrees() + 0.5

@estimator("guess", measures=["reach"], weighted=True)
def guess(graph, ctx):
    "A guess."
    return graph.degrees() + 0.25
"""
FILES = {
    "p.py": PLUGIN,
    "g.csv": "from,to,length\na,b,1\nb,c,2\nc,d,3\n",
    "t.csv": "a,1\nb,2\nc,2\nd,1\n",
}
GRAPH = {"file": "g.csv", "weights": "length"}
CONFIG = {"plugins": ["p.py"], "graphs": [GRAPH], "measure": "reach", "metrics": ["off"]}
CONFIG |= {"repeats": 1, "baseline": "slow"}


def run(label, edit=("", ""), **config):
    for name, text in FILES.items():
        Path(name).write_text(text.replace(*edit))
    centrabench.run(CONFIG | {"estimators": [{"name": "guess", "label": label}]} | config)


def as_of_the_release(number):
    with sqlite3.connect("results/centrabench.db") as db:
        sql = (
            "UPDATE runs SET record = json_remove(record, '$.environment.identities') WHERE id = ?"
        )
        db.execute(sql, [number])
        sql = "UPDATE trials SET labels = json_remove(labels, '$.graph_digest') WHERE run = ?"
        db.execute(sql, [number])


def counts():
    """How many cases and how many metrics the two runs make."""
    with Store(Path("results")) as store:
        both = read_runs(store, [1, 2])
    return len({(r["graph_setting"], r["measure_setting"]) for r in both.trials}), len(both.metrics)


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (("c,d,3", "c,d,4"), (2, 1)),
        (("scale * graph", "2 * scale * graph"), (2, 1)),
        (("+ 0.5", "+ 0.6"), (2, 1)),
        ((".mean()", ".max()"), (1, 2)),
        (("POWER = 1", "POWER = 2"), (2, 2)),
        (("+ 0.25", "+ 0.3  # another estimator of the file"), (1, 1)),
    ],
)
def test_an_edit_parts_the_runs_only_where_it_matters(edit, expected):
    run("first"), run("second", edit)
    assert counts() == expected


def test_other_names_for_the_same_things_combine(cli):
    run("first")
    Path("moved.csv").write_text(FILES["g.csv"])
    measure = {"name": "reach", "label": "m", "params": {"scale": 1}}
    graphs, metrics = [GRAPH | {"file": "moved.csv"}], [{"name": "off", "label": "miss"}]
    run("second", graphs=graphs, measure=measure, metrics=metrics, seed=7)
    with Store(Path("results")) as store:
        rows = read_runs(store, [1, 2]).trials
    assert [(r["graph"], r["measure"], r["off"]) for r in rows] == [("g", "reach", 0.25)] * 2
    cli("export", 2, "-o", "second.csv")
    assert "(run" not in cli("export", 1, "second.csv", "--format", "md").out


def test_one_label_for_other_things_does_not_combine():
    for label, k in (("first", 1), ("second", 2)):
        measure = {"name": "reach", "label": "m", "params": {"scale": k}}
        metrics = [{"name": "top-overlap", "label": "top", "params": {"k": k}}]
        run(label, measure=measure, metrics=metrics)
    assert counts() == (2, 2)
    as_of_the_release(1), as_of_the_release(2)
    assert counts() == (2, 2)


def test_a_file_of_true_scores_counts_by_its_content():
    graphs = [GRAPH | {"truth": "t.csv"}]
    run("first", graphs=graphs), run("second", ("d,1", "d,9"), graphs=graphs)
    assert counts() == (2, 1)


@pytest.mark.parametrize("old", [[1], [2], [1, 2]])
@pytest.mark.parametrize(("edit", "cases"), [(("", ""), 1), (("c,d,3", "c,d,4"), 2)])
def test_the_seeds_of_an_older_run_tell_its_graph(old, edit, cases):
    run("first"), run("second", edit)
    for number in old:
        as_of_the_release(number)
    assert counts() == (cases, 1)


def test_an_older_run_does_not_vouch_for_a_plugin_that_was_edited_since():
    run("first"), run("second", (".mean()", ".max()"))
    as_of_the_release(1)
    assert counts()[1] == 2


@pytest.mark.slow
@pytest.mark.parametrize(("change", "is_shared"), [({}, True), ({"baseline": "none"}, False)])
def test_a_new_run_shares_a_race_with_the_published_league(cli, change, is_shared):
    cli("merge", Path(__file__).parents[3] / "results/league-small/trials.parquet")
    with Store(Path("results")) as store:
        league = read_runs(store, [1])
    config = json.loads(json.dumps(league.runs[0].config))
    graph = next(graph for graph in config["graphs"] if "generator" in graph)
    config |= {"graphs": [graph | {"accuracy": None}], "repeats": 1, "measure": "betweenness"}
    config |= {"estimators": ["degree"], "match": {"seconds": [1]}, "truth": "exact"} | change
    number = centrabench.run(config).id
    with Store(Path("results")) as store:
        new = read_runs(store, [number])
    title = new.trials[0]["graph_setting"], "betweenness"
    theirs = [r for r in league.trials if (r["graph_setting"], r["measure_setting"]) == title]
    assert same_race(new.trials, new.runs, theirs, league.runs) == is_shared
    assert all(same_metric(m["column"], new.runs, league.runs) for m in new.metrics)
