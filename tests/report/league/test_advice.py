import shlex

import pytest

from centrabench.report.league.advice import advice_on
from centrabench.report.league.claims import Claim, Finding
from centrabench.report.league.entrants import arenas, papers
from centrabench.report.league.overview import advice_table, ranks
from centrabench.report.tables import comparison
from centrabench.results.judging.verdicts import standing
from report.league.made_up_league import CONFIG, league_rows, timed_rows, timed_to
from results.made_up import summary_of


def advised(rows, **config):
    summary = summary_of(rows, config=CONFIG | config)
    return advice_on(summary, summary.cases[0])[0]


@pytest.mark.parametrize(
    ("times", "exact", "said", "runner_up"),
    [
        ({"one": 2.0, "two": 1.0, "three": None}, 10, "two, 1 s", "one"),
        ({"one": 2.0}, 2.9, "exact, 2.9 s", "one"),
        ({"one": 2.0}, 3.1, "one, 2 s", None),
        ({"one": 0.001}, 0.4, "exact, 400 ms", "one"),
        ({"one": 0.001}, 0.6, "one, 1 ms", None),
        ({"one": 9.0, "exact": 5.0}, 80, "exact, 5 s", "one"),
        ({"one": None, "exact": 5.0}, 5, "exact, 5 s", None),
        ({"one": None, "exact": None}, 900, "nothing gets there", None),
    ],
)
def test_the_advice_is_the_quickest_unless_exact_is_about_as_quick(times, exact, said, runner_up):
    advice = advised(timed_to(0.1, times, exact=exact))
    assert (advice.in_short, advice.runner_up and advice.runner_up.setting) == (said, runner_up)
    assert ("--estimator" in advice.command) == said.startswith(("one", "two"))


def test_one_that_missed_once_is_not_recommended():
    rows = timed_to(0.1, {"lucky": 0.1, "sure": 1.0})
    rows[0]["seconds_to_target"] = None
    assert advised(rows).choice.setting == "sure"


def test_nobody_is_recommended_for_an_accuracy_that_constant_scores_have():
    advice = advised(timed_to(0.1, {"one": 1.0}, constant_scores={"loss": 0.08}))
    assert (advice.choice, advice.in_short) == (None, "constant scores do")


def test_another_baseline_is_not_taken_for_the_exact_algorithm():
    advice = advised(timed_to(0.1, {"one": 1.0}, exact=1.0), baseline={"name": "pivots"})
    assert (advice.in_short, advice.exact_time) == ("one, 1 s", "an unknown time")


def test_the_command_has_the_largest_budget_and_what_the_config_set():
    rows = timed_to(0.1, {"mine": 1.0}, estimator_name="real", measure_params={"radius": 3})
    for row in rows:
        row["params"] |= {"how": "a; rm -r $HOME", "default": 7, "interval": False}
    entry = {"name": "real", "label": "mine", "params": {"how": "", "interval": False}}
    assert shlex.split(advised(rows, estimators=[entry]).command)[3:] == [
        *("--measure", "betweenness", "-p", "measure.radius=3", "--estimator", "real"),
        *("-p", "samples=1020", "-p", "how=a; rm -r $HOME", "-p", "interval=false"),
    ]


def test_the_tables_keep_the_held_out_graphs_apart():
    every = list(arenas(summary_of(timed_rows(), config=CONFIG)))
    held_out, tuned = advice_table(every).groups
    assert (held_out.label, tuned.label) == ("held out", "tuned on")
    assert [[cell.text for cell in row] for row in held_out.rows + tuned.rows] == [
        ["b", "social", "5,000", "about 15 min", "best, 4 s", "nothing gets there"],
        ["a", "social", "100", "10 s", "best, 100 ms", "second, 1 s"],
        ["c", "road", "100", "200 ms", "exact, 200 ms", ""],
    ]
    assert [cell.text for cell in ranks(every).rows[0]][:4] == ["best", "1.50", "1.75", "1.33"]


def test_a_graph_without_a_kind_is_its_own():
    assert [arena.kind for arena in arenas(summary_of(league_rows()))] == ["a", "b", "c"]


def test_a_paper_is_linked_by_its_doi_or_else_by_its_title():
    entry = "@article{{k,\n  title = {{On {{K}}-Paths}},\n  year = 2011,{}\n}}"
    cited = [
        {"key": name, "describes": [f"estimator/{name}"], "bibtex": entry.format(doi)}
        for name, doi in (("best", "\n  doi = {10.1/x},"), ("second", ""))
    ]
    found = papers(summary_of(timed_rows(), environment={"about": {"references": cited}}))
    assert found["best"] == [("On K-Paths (2011)", "https://doi.org/10.1/x")]
    assert found["second"][0].address.endswith("?q=%22On+K-Paths%22")
    assert found["third"] == []


def test_a_setting_that_overruns_a_cost_enters_with_its_result_from_less_time():
    def is_disturbed(row):
        return (row["graph"], row["setting"], row["target"]) == ("a", "best", "3×")

    slow = {"seconds": 9.0, "matched": False, "fast_enough_for": {}}
    summary = summary_of([row | slow if is_disturbed(row) else row for row in league_rows()])
    case = summary.cases[0]
    at = {contest.target: standing(contest, summary.metrics[1]) for contest in case.targeted}
    assert at["3×"].winner is at["10×"].winner
    assert [result.setting for result in at["3×"].places] == ["best", "second", "third"]
    assert at["30×"].winner.setting == "second"  # a result from more time never counts
    assert "best competes at 3× with its trials at 10×." in comparison(summary, case).notes


def test_a_claim_counts_where_its_method_beats_its_rivals_and_everyone():
    summary = summary_of(league_rows())
    loss = summary.metrics[1]
    races = {standing(c, loss): case.graph for case in summary.cases for c in case.targeted}
    finding = Finding(Claim("", "", "betweenness", "loss", ["second"], ["third"]), loss, races)
    assert finding.then == "It beats third in 6 of 9 races, on a and b."
    assert finding.now == "It is first in 2 of 9 races, on a and b."
    assert "it scores 0.33 (0.2 to 0.4) by loss" in finding.measured
