from pathlib import Path
from typing import Annotated

import typer

from centrabench.cli.opening import opened
from centrabench.cli.output import DEFAULT_RESULTS, Results, write
from centrabench.cli.report import Anonymous, check_output


def command(
    runs: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[RUN]...",
            help="Runs by number or name, or exported files. By default the published league.",
        ),
    ] = None,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE", help="Where to write the page.")
    ] = Path("league.html"),
    anonymous: Anonymous = True,
    results: Results = DEFAULT_RESULTS,
) -> None:
    """Build the page that says which estimator to use, for which graph and accuracy."""
    from centrabench.report.league.page import page, published_page
    from centrabench.report.league.published import RUNGS, TRIALS
    from centrabench.results.judging.combining import chosen_runs
    from centrabench.results.judging.summary import summarise
    from centrabench.results.sharing.exports import as_parquet, check_page, exported
    from centrabench.results.store.frames import to_frame
    from centrabench.results.text import printable

    check_page(output)
    if runs:
        with opened(runs, results) as (store, numbers):
            check_output(output, results, runs, chosen := chosen_runs(store, numbers))
            summary = summarise(store, numbers, anonymous=anonymous)
            parts = {TRIALS: False, RUNGS: True} if summary.source.rungs else {TRIALS: False}
            downloads = {}
            for name, rungs in parts.items():
                rows = [row for run in chosen for row in exported(store, run, rungs, anonymous)]
                downloads[name] = as_parquet(to_frame(rows))
        write(output, page(summary, downloads))
    else:
        check_output(output, results, [])
        write(output, published_page())
    if str(output) != "-":
        print(printable(output))
