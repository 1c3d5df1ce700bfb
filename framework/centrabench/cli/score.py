import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from centrabench.cli.completion import names_of
from centrabench.cli.output import check_destination, console, progress_bar, write
from centrabench.cli.reading_options import GraphArgument, with_reading_options
from centrabench.cli.scoring_options import TABLES, Escape, Scoring, encoded, suffix_among
from centrabench.errors import InputError, notes

if TYPE_CHECKING:
    import polars as pl

    from centrabench.scoring.columns import Titled
    from centrabench.scoring.scores import Scores


@with_reading_options
def command(
    graph: GraphArgument,
    reading: dict[str, Any],
    measure: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="The measure to compute, by default betweenness. Repeat it for a column of each.",
            autocompletion=names_of("measure"),
        ),
    ] = None,
    *,
    scoring: Scoring,
    normalized: Annotated[bool, typer.Option("--normalized", help="Normalise the scores.")] = False,
    top: Annotated[
        int | None,
        typer.Option(
            min=1, metavar="N", help="How many nodes to show: by default 10, or all with -o."
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o",
            "--output",
            metavar="FILE",
            help="Write to a .csv, .json or .parquet file, or to - for standard output. "
            "A .graphml or .gexf file gets the whole graph with its scores.",
        ),
    ] = None,
    escape: Escape = True,
) -> None:
    """Score the nodes or the edges of a graph, best first."""
    from centrabench.components.plugin_files import own_traceback
    from centrabench.reading.loading import read_graph
    from centrabench.reading.options import checked_options
    from centrabench.scoring.columns import side_by_side, with_titles
    from centrabench.scoring.graph_files import WRITERS, with_scores
    from centrabench.scoring.jobs import carry_out

    check_destination(output)
    suffix = suffix_among(output, (*TABLES, *WRITERS))
    if top and suffix in WRITERS:
        raise InputError(f"a {suffix} file gets the whole graph, so leave out --top")
    names = [name.strip() for each in measure or ["betweenness"] for name in each.split(",")]
    jobs, seconds, registry = scoring.jobs(names)
    if (
        len(over := {job.request.measure.over: job.name for job in jobs}) > 1
        and suffix not in WRITERS
    ):
        problem = f"{over['nodes']} scores nodes and {over['edges']} edges, so they share no table"
        raise InputError(f"{problem}: score them apart, or give -o a .graphml or .gexf file")
    asked = jobs[0].request.estimator.name if jobs[0].request.estimator else ""
    loaded = read_graph(graph, options := checked_options(**reading), registry)
    ready = [job.on(loaded, options) for job in jobs]
    try:
        with progress_bar() as update:
            found = carry_out(ready, seconds, normalized, update)
    except (InputError, MemoryError):
        raise
    except Exception as error:
        print(f"error: {asked} failed:\n{own_traceback(error)}", file=sys.stderr)
        raise typer.Exit(1) from None
    accounts = (
        _account(scores, column.measure, asked, scoring.time) for column, scores in found.items()
    )
    for account in dict.fromkeys(accounts):
        notes.info(account)
    results = with_titles(found)
    if suffix in WRITERS:
        write(output, with_scores(loaded.graph, results, suffix))
    elif output:
        write(output, encoded(side_by_side(results, top), suffix, escape))
    else:
        _show(side_by_side(results, top or 10), results)
    if output and str(output) != "-":
        notes.info(f"Wrote {output}.")
    if any(scores.interrupted for scores in found.values()):
        raise typer.Exit(130)


def _account(scores: "Scores", measure: str, asked: str, time: str | None) -> str:
    from centrabench.components.titles import as_options
    from centrabench.results.text import duration

    took = duration(scores.seconds)
    if scores.estimator == "exact":
        return f"Computed exact {measure} in {took}."
    why = f"Exact {measure} would not fit in {time}. " if scores.estimator != asked else ""
    params = as_options(scores.params)
    again = " ".join([f"--estimator {scores.estimator}", *params, f"--seed {scores.seed}"])
    how = f"Estimated {measure} with {scores.estimator} in {took}"
    if scores.prepare_seconds:
        how += f", not counting {duration(scores.prepare_seconds)} to prepare it once"
    return f"{'Interrupted. ' if scores.interrupted else why}{how}. To repeat it: {again}"


def _show(frame: "pl.DataFrame", results: list["Titled"]) -> None:
    from rich.table import Table
    from rich.text import Text

    from centrabench.results.text import printable
    from centrabench.scoring.scores import figure

    first, table = results[0].scores, Table(box=None)
    joint = first.extras.get("joint_confidence")
    table.add_column("rank", justify="right")
    columns = [[str(i + 1) for i in range(len(frame))]]
    for name in ["node"] if first.edges is None else ["source", "target"]:
        table.add_column(name, overflow="fold")
        columns.append(list(map(printable, frame[name])))
    for _, (title, *ends) in results:
        table.add_column(Text(title), justify="right", overflow="fold")
        columns.append(list(map(figure, frame[title])))
        if ends:
            table.add_column(
                "interval" if joint else "95% interval", justify="right", overflow="fold"
            )
            columns.append([" to ".join(map(figure, row)) for row in frame[ends].rows()])
    for row in zip(*columns, strict=True):
        table.add_row(*row)
    console().print(table)
    if len(results) == 1 and (safe := first.safely_in_top(len(frame))) is not None:
        console().print(
            f"\n{safe} of these are safely in the top {len(frame)}, by their intervals."
        )
    if isinstance(joint, float):
        which = "They all" if len(results) == 1 else "The intervals of each column"
        console().print(f"{which} hold at once with a probability of {joint:.12g} or more.")
