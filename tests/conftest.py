import os

# Before NumPy loads: spinning BLAS threads make tests many times slower on a busy machine.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import io
import shutil
import sys
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
_known_version = cache(metadata.version)


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests marked slow")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow"):
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture
def in_kernels(monkeypatch):
    """Makes `score` use the kernels on graphs where they don't pay."""
    from centrabench.scoring import renting

    for price in ("_A_CALL", "_LOADING", "_COMPILING"):
        monkeypatch.setattr(renting, price, 0)


@pytest.fixture
def in_igraph(monkeypatch):
    """Makes `score` use igraph wherever it can."""
    from centrabench.scoring import renting

    monkeypatch.setattr(renting, "_A_CALL", float("inf"))


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """Every test works in an empty folder, with a cache of its own."""
    monkeypatch.setenv("CENTRABENCH_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("CENTRABENCH_DATA", raising=False)
    monkeypatch.chdir(tmp_path)


class Ended(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(monkeypatch):
    """Runs the command line in this process, which saves a second of imports each time."""
    from centrabench.cli import main
    from centrabench.errors import notes

    def call(*words):
        monkeypatch.setattr(sys, "argv", ["centrabench", *map(str, words)])
        out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in "oe")
        try:
            with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as ended:
                main()
        finally:
            notes.handlers, notes.propagate = [], True
        return Ended(ended.value.code or 0, *(s.buffer.getvalue().decode() for s in (out, err)))

    return call


@pytest.fixture(params=["searching", "eliminating"])
def each_algorithm(request):
    return request.param == "eliminating" and request.getfixturevalue("eliminating")


@pytest.fixture
def eliminating(monkeypatch):
    """Makes the kernels eliminate on graphs where that doesn't pay. Lists the plans they got."""
    from centrabench.kernels import flows
    from centrabench.kernels.distances import sums
    from centrabench.kernels.elimination import choice

    plans = []

    def always(core, directed, sources, cutoffs, *, paths, groups=1):
        tree = choice.elimination_tree(core, 1e12)
        shortcuts = choice.shortcuts_of(core, directed, tree, float(cutoffs[-1]))
        if paths and not shortcuts.counts_paths:
            return None
        plans.append(choice.Elimination(shortcuts, 10**5, 3))
        return plans[-1]

    for module in (flows, sums):
        monkeypatch.setattr(module, "elimination_for", always)
    monkeypatch.setattr(sums, "_are_many", lambda *_: True)
    return plans


@pytest.fixture
def inline(monkeypatch):
    """Runs a worker's tasks in this process, which saves its start-up. No limit is enforced."""
    from centrabench.experiment.workers import local
    from centrabench.experiment.workers.tasks import TaskRunner

    class InThisProcess:
        def __init__(self, threads):
            self.alive, self._runner = True, TaskRunner()

        def perform(self, task, limits):
            return self._runner.perform(task)

        def end(self):
            self.alive = False

    monkeypatch.setattr(local, "Process", InThisProcess)
    monkeypatch.setattr(metadata, "version", _known_version)  # or else a third of a small run


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    found = shutil.which("chromium") or shutil.which("chromium-browser")
    if not found:
        give_up = pytest.fail if os.environ.get("CENTRABENCH_REQUIRE_BROWSER") else pytest.skip
        give_up("there is no chromium on PATH")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=found, args=["--disable-gpu"])
        yield chromium
        chromium.close()


@pytest.fixture
def opened(browser, cli):
    """Opens a command's page. Any request, console error or dialog fails the test."""
    context, trouble = browser.new_context(offline=True), []
    context.set_default_timeout(120_000)

    def open_report(width=1200, words=("report",)):
        assert cli(*words, "-o", "report.html").status == 0
        address, page = Path("report.html").resolve().as_uri(), context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.on("request", lambda r: r.url.split("?")[0] == address or trouble.append(r.url))
        page.on("console", lambda m: m.type in ("error", "warning") and trouble.append(m.text))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.goto(address)
        page.wait_for_selector('body[aria-busy="false"]')
        return page

    yield open_report
    context.close()
    assert trouble == []
