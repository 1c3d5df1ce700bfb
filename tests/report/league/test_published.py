"""The shipped leagues, and the committed trials of them."""

import gzip
import json
import re
from pathlib import Path

import polars as pl
import pytest

from centrabench.components.kinds import Estimator
from centrabench.components.registry import Registry
from centrabench.experiment.config.loading import load
from centrabench.experiment.config.models import as_stored
from centrabench.reading.datasets import catalog
from centrabench.report.league.published import published


def test_every_built_in_estimator_is_in_every_league_or_in_the_exact_race():
    full, *others = (load(name).config for name in ("league", "league-small", "league-large"))
    registry = Registry.installed()
    built_in = {e.name for e in registry.all(Estimator) if registry.is_built_in(e)}
    raced = {entry.name for entry in full.estimators + load("speed").config.estimators}
    assert raced == built_in - {"recomputed"}  # of other scores
    for other in others:
        assert (other.estimators, other.metrics) == (full.estimators, full.metrics)


@pytest.mark.parametrize(
    ("name", "part"),
    [("league", "trials"), ("league", "rungs"), ("league-small", "trials"), ("speed", "trials")],
)
def test_the_trials_are_of_the_shipped_graphs_and_name_no_host_or_path(name, part):
    trials = pl.read_parquet(file := published()[name].with_name(f"{part}.parquet"))
    records = [json.loads(text) for text in trials["run_record"].drop_nulls()]
    shipped = as_stored(load(name).config)["graphs"]
    graphs = [graph for record in records for graph in record["config"]["graphs"]]
    assert sorted(graphs, key=str) == sorted(shipped, key=str)
    assert {(r["status"], r["environment"]["dirty"]) for r in records} == {("finished", False)}
    assert trials["machine"].str.contains("^machine-[0-9a-f]{8}$").all()
    texts = [text for c in trials.select(pl.col(pl.String)) for text in c.drop_nulls().unique()]
    assert not re.search(r'"host"|(?<![\w.:/])/\w+/', "\n".join(texts))
    assert file.stat().st_size < 5e6


def test_the_large_league_is_planned_on_stand_ins_whose_counts_only_warn(cli, monkeypatch):
    Path("data").mkdir()
    for graph in load("league-large").config.graphs:
        file, ring = catalog()[graph.dataset].file, [(i, i % 30 + 1) for i in range(1, 31)]
        lines = ["# FromNodeId\tToNodeId", *(f"{u}\t{v}" for u, v in ring)]
        if ".gr" in file:
            lines = ["p sp 30 30", *(f"a {u} {v} 7" for u, v in ring)]
        Path("data", file).write_bytes(gzip.compress("\n".join(lines).encode()))
    monkeypatch.setenv("CENTRABENCH_DATA", "data")
    ended = cli("run", "league-large", "--dry-run")
    assert ended.status == 0
    assert ended.out.count("30 nodes, 30 edges") == 4
    assert "the publisher of com-lj gives 3,997,962 and 34,681,189" in ended.err
