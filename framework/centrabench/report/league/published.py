"""The trials that come with centrabench."""

from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from centrabench import folders
from centrabench.results.judging.summary import Summary, summarise
from centrabench.results.merging.adding import add
from centrabench.results.merging.sources import read_source
from centrabench.results.store import Store

TRIALS, RUNGS = "trials.parquet", "rungs.parquet"


def published() -> dict[str, Path]:
    """By the name of the config that they are a run of."""
    found = sorted(folders.shipped("results").glob(f"*/{TRIALS}"))
    return {path.parent.name: path for path in found}


def summary_of(*files: Path) -> Summary:
    """Of all the runs in exported files."""
    with ExitStack() as held:
        folder = Path(held.enter_context(TemporaryDirectory()))
        store = held.enter_context(Store(folder, create=True))
        runs = add(store, [run for file in files for run in read_source(str(file), {}, held)])
        return summarise(store, [merged.number for merged in runs])
