"""The league's page in real Chromium, with the network blocked."""

import re
import shlex
from itertools import combinations
from pathlib import Path

import polars as pl
import pytest

from centrabench.report.league.published import published
from report.league.made_up_league import CONFIG, league_rows, timed_rows
from results.made_up import AWKWARD, around, save, trials

DRAWN = 'body[aria-busy="false"]'


def choose(page, selector, **option):
    page.select_option(selector, **option)
    page.wait_for_selector(DRAWN)


def advice(page):
    page.wait_for_selector(DRAWN)
    return page.inner_text(".advice:visible")


def legend(page, figure):
    return set(page.locator(f"{figure} .role-legend-label text").all_text_contents())


@pytest.fixture
def page(opened):
    rows = timed_rows() + timed_rows({"best": AWKWARD[1]}, "closeness")
    save("results", rows, config=CONFIG)
    return opened(words=("league", "1"))


def test_the_answer_follows_the_question(page):
    assert advice(page).startswith("Use best, and expect about 4 s.\n\nThe runner-up is second")
    assert "one core of Some CPU" in advice(page)
    assert "5,000 nodes and 20,000 edges" in page.inner_text("#answer")
    choose(page, "#accuracy", label="loss at most 0.01")
    assert advice(page).startswith("Nothing gets there")
    choose(page, "#graph", index=0)
    assert advice(page).startswith("Use second")
    choose(page, "#kind", label="road")
    assert advice(page).startswith("Compute it exactly, and expect 200 ms.")
    choose(page, "#measure", label="closeness")
    assert f"The quickest estimator is {AWKWARD[1]}," in advice(page)
    assert page.inner_text(".advice:visible code >> nth=0").endswith("--measure closeness")
    assert "What to use for betweenness" not in page.inner_text("#all")


def test_a_view_survives_reload_back_and_forward(page):
    def view():
        names = "measure", "kind", "graph", "accuracy", "metric", "first", "second"
        return advice(page), legend(page, "#pair"), [page.input_value(f"#{n}") for n in names]

    views = [view()]
    steps = {"measure": 1, "graph": 0, "accuracy": 1, "metric": 0, "second": 2, "kind": 0}
    for name, index in steps.items():
        choose(page, f"#{name}", index=index)
        views.append(view())
        assert views[-1] != views[-2]
    assert views[-2][1] == {"second", "third"}
    page.reload()
    assert view() == views[-1]
    for earlier in reversed(views[:-1]):
        page.go_back()
        assert view() == earlier
    page.go_forward()
    assert view() == views[1]


def test_a_link_that_names_nothing_opens_the_first_view(page):
    first = advice(page)
    page.evaluate("history.pushState(null, '', '?graph=gone&accuracy=<b>&first=x&metric=7')")
    page.reload()
    assert advice(page) == first


def test_an_estimator_links_to_its_description_and_keeps_the_view(page):
    choose(page, "#second", label="third")
    page.click("#about-second")
    assert (page.inner_text(":target"), page.input_value("#second")) == ("third", "third")


def test_the_download_is_an_export_that_gives_the_same_page(page, opened):
    with page.expect_download() as started:
        page.click("text=trials.parquet >> nth=0")
    started.value.save_as("got.parquet")
    assert advice(opened(words=("league", "got.parquet"))) == advice(page)


def test_a_run_at_equal_time_alone_has_its_verdicts(opened):
    save("results", league_rows(), config=CONFIG)
    page = opened(words=("league", "1"))
    assert "was not timed to an accuracy" in advice(page)
    assert page.locator("#equal-time .verdict:visible").count() == 3
    assert legend(page, "#leaders") == {"best", "second", "third"}


def test_a_run_without_races_is_refused(cli):
    save("results", trials("one", around(0.9), at=None))
    ended = cli("league", "1")
    assert ended.status == 2
    assert 'a league needs "match"' in ended.err


@pytest.mark.slow
def test_the_published_page_fits_a_phone_and_each_kind_of_command_runs(opened, cli):
    page = opened(360, ("league",))
    assert page.locator("#claims h3").count() == 7
    for measure in page.locator("#measure option").all_inner_texts():
        choose(page, "#measure", label=measure)
        assert page.locator("#pair svg").is_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    with page.expect_download() as started:
        page.click("text=trials.parquet >> nth=0")
    assert started.value.path().read_bytes() == published()["league"].read_bytes()

    commands = page.locator(".command code").all_text_contents()
    kinds = {re.sub(r"=[\d.e+-]+", "", command): command for command in commands}
    *scoring, new, enter = (shlex.split(command)[1:] for command in kinds.values())
    assert len(scoring) > 3
    cliques = [[f"{letter}{i}" for i in range(8)] for letter in "abcdefg"]
    edges = [edge for clique in cliques for edge in combinations(clique, 2)]
    edges += [("hub", node) for clique in cliques for node in clique[:3]]
    Path("g.csv").write_text("".join(f"{v},{w}\n" for v, w in [("from", "to"), *edges]))
    for words in scoring:
        ended = cli(*["g.csv" if word == "YOUR_GRAPH" else word for word in words], "-o", "s.csv")
        assert ended.status == 0, ended.err
        asked = dict(zip(words[2::2], words[3::2], strict=True))
        assert asked.get("--estimator", "exact") in ended.err
        assert "hub" in pl.read_csv("s.csv").row(0)
    assert cli(*new).status == 0
    assert "my-method" in cli(*enter, "--dry-run").out
