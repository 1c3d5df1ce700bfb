"""What the page says of each graph and each estimator."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, NamedTuple
from urllib.parse import quote_plus

from centrabench.report.league.advice import Advice, advice_on
from centrabench.results.judging.summary import CaseSummary, Summary

_FIELD = re.compile(r"^\s*(\w+)\s*=\s*[{\"]?(.*?)[}\"]?,?\s*$", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class Arena:
    """One graph and measure."""

    case: CaseSummary
    advice: list[Advice]
    entry: dict[str, Any]
    """Its graph's in the config."""
    dataset: dict[str, Any]

    @property
    def kind(self) -> str:
        """A graph whose config gives it no kind is a kind of its own."""
        return str(self.entry.get("kind") or self.case.graph)

    @property
    def is_held_out(self) -> bool:
        return bool(self.entry.get("held_out"))

    @property
    def edges(self) -> float:
        return self.case.typical("edges") or 0

    @property
    def size(self) -> str:
        return f"{self.case.typical('nodes') or 0:,.0f} nodes, {self.edges:,.0f} edges"

    @property
    def address(self) -> str | None:
        """A run from elsewhere must not put a script into a link."""
        url = self.dataset.get("url") or ""
        return url if re.match("https?://", url) else None


def arenas(summary: Summary) -> Iterator[Arena]:
    datasets = {one["name"]: one for run in summary.runs for one in run.about.get("datasets", ())}
    for case in summary.cases:
        first = case.rows[0]
        entries = {_label(one): one for one in summary.config(first).get("graphs", ())}
        entry = entries.get(str(first.get("stored_graph", first["graph"])), {})
        yield Arena(case, advice_on(summary, case), entry, datasets.get(entry.get("dataset"), {}))


def _label(entry: dict[str, Any]) -> str:
    named = entry.get("label") or entry.get("dataset") or entry.get("generator")
    return str(named or PurePath(entry.get("file", "")).name.split(".")[0])


class Paper(NamedTuple):
    title: str
    address: str


def papers(summary: Summary) -> dict[str, list[Paper]]:
    """By the estimators' labels. One without a DOI links to a search for its title."""
    cited = {one["key"]: one for run in summary.runs for one in run.about.get("references", ())}
    names = {r["estimator"]: r["estimator_name"] for case in summary.cases for r in case.rows}
    return {
        label: [_paper(one["bibtex"]) for one in cited.values() if wanted in one["describes"]]
        for label, name in names.items()
        for wanted in [f"estimator/{name}"]
    }


def _paper(bibtex: str) -> Paper:
    fields = {name.lower(): re.sub(r"[{}$\\]", "", text) for name, text in _FIELD.findall(bibtex)}
    title, year, doi = fields.get("title", "Its paper"), fields.get("year"), fields.get("doi")
    search = "https://scholar.google.com/scholar?q=" + quote_plus(f'"{title}"')
    return Paper(
        f"{title} ({year})" if year else title, f"https://doi.org/{doi}" if doi else search
    )
