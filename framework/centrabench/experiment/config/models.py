"""The keys of an experiment file. The JSON Schema and the config reference come from here."""

import re
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import PydanticCustomError

from centrabench.components import units
from centrabench.components.kinds import EXACT
from centrabench.errors import suggest
from centrabench.experiment.config import sweeps
from centrabench.reading.options import ReadOptions

NONE = "none"


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _listed(value: Any) -> Any:
    return value if value is None or isinstance(value, list | tuple) else [value]


def _one_or_more(item: Any) -> BeforeValidator:
    return BeforeValidator(_listed, json_schema_input_type=item | list[item])


def _any_number_of(item: Any) -> BeforeValidator:
    """A key whose entries are all commented out has none."""
    forms = item | list[item] | None
    return BeforeValidator(lambda value: _listed(value) or [], json_schema_input_type=forms)


def _word_or_none(key: str, section: Any) -> BeforeValidator:
    def spelt_out(value: Any) -> Any:
        return _word_for(key)(NONE if value is None else value)

    return BeforeValidator(spelt_out, json_schema_input_type=str | section | None)


def _like(pattern: str, wanted: str) -> AfterValidator:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(f"should be {wanted}")
        return text

    return AfterValidator(check)


def _word_for(key: str) -> Callable[[Any], Any]:
    return lambda value: {key: value} if isinstance(value, str) else value


Whole = Annotated[int, Field(strict=True, ge=1), BeforeValidator(_whole)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
Seconds = Annotated[float, BeforeValidator(units.seconds, json_schema_input_type=str)]
Size = Annotated[int, BeforeValidator(units.size, json_schema_input_type=str)]
Text = Annotated[str, Field(min_length=1)]
Params = Annotated[
    dict[str, Any],
    BeforeValidator(lambda value: {} if value is None else value),
    WithJsonSchema({"type": ["object", "null"]}),
]
# These go into a job's shell script, where they must stay text.
Line = Annotated[Text, _like(r"[^\x00-\x1f]+", "one line")]
Word = Annotated[Text, _like(r"[\w.:@,/+-]+", "one word")]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        for key in data if isinstance(data, dict) else ():
            if key not in cls.model_fields:
                hint = suggest(str(key), cls.model_fields)
                if "params" in cls.model_fields and "Did you mean" not in hint:
                    hint += ' Parameters go under "params".'
                context = {"key": key, "hint": hint}
                raise PydanticCustomError("unknown_key", 'unknown key "{key}".{hint}', context)
        return data

    def _at_most_one(self, *keys: str, needed: bool = False) -> Self:
        given = [key for key in keys if getattr(self, key) is not None]
        if len(given) > 1 or (needed and not given):
            found = f", not {' and '.join(given)}" if given else ""
            raise ValueError(f"give one of {', '.join(keys)}{found}")
        return self


class Entry(Section):
    """An entry names one measure, estimator or metric. A name alone is an entry too."""

    name: Text = Field(description="Its name, as `centrabench list` shows it.")
    params: Params = Field(
        {}, description="Its parameters. Each value of a list or a range is tried."
    )
    label: Text | None = Field(None, description="What results call it, instead of its name.")


Named = Annotated[Entry, BeforeValidator(_word_for("name"), json_schema_input_type=str | Entry)]


class Truth(Section):
    """These keys name an estimator whose scores stand in for the exact ones."""

    estimator: Text = Field(description="`exact`, `none`, or an estimator's name.")
    params: Params = Field({}, description="The estimator's parameters, with one value each.")
    halves: Annotated[bool, Field(strict=True)] = Field(
        False,
        description="Take the mean of two seeds, whose difference shows the truth's own noise. "
        "No lead within that noise is a win.",
    )


def _form(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "list"
    return "keys" if isinstance(value, dict | BaseModel) else "one"


OwnTruth = Annotated[
    Annotated[Truth, Tag("keys")]
    | Annotated[Text, Tag("one")]
    | Annotated[list[Truth], Field(min_length=1), Tag("list")],
    Discriminator(_form),
]
Speedups = Annotated[list[Positive], Field(min_length=1), _one_or_more(Positive)]
OwnSpeedups = Annotated[
    Annotated[Speedups, Tag("list")]
    | Annotated[dict[str, Speedups], Field(min_length=1), Tag("keys")],
    Discriminator(lambda value: "keys" if isinstance(value, dict) else "list"),
]
Levels = Annotated[list[Number], Field(min_length=1), _one_or_more(Number)]
Accuracy = Annotated[dict[str, Levels], Field(min_length=1)]


def _is_by_measure(accuracy: Any) -> bool:
    return isinstance(accuracy, dict) and any(isinstance(own, dict) for own in accuracy.values())


OwnAccuracy = Annotated[
    Annotated[Accuracy, Tag("one")]
    | Annotated[dict[str, Accuracy], Field(min_length=1), Tag("keys")],
    Discriminator(lambda value: "keys" if _is_by_measure(value) else "one"),
]
Threads = Annotated[
    Annotated[Whole, Tag("one")] | Annotated[list[Whole], Field(min_length=1), Tag("list")],
    Discriminator(lambda value: "list" if isinstance(value, list | tuple) else "one"),
    BeforeValidator(
        lambda value: sweeps.values_of("threads", value) if isinstance(value, dict) else value,
        json_schema_input_type=Whole | list[Whole] | dict[str, int],
    ),
]


class GraphEntry(ReadOptions, Section):
    """Each graph has one of `dataset`, `file` and `generator`.

    The keys from `format` on say how to read a file. Of those, a generator takes only
    `largest_component` and `drop_isolated`.
    """

    dataset: Text | None = Field(None, description="A name from `centrabench list datasets`.")
    file: Text | None = Field(None, description="A graph file, relative to the config.")
    generator: Text | None = Field(None, description="A generator's name.")
    params: Params = Field(
        {}, description="The generator's parameters. Each value of a list or a range is tried."
    )
    label: Text | None = Field(None, description="What results call it, instead of its name.")
    instances: Whole = Field(
        1, description="How many graphs to draw, with `generator`, `snowball` or `random_weights`."
    )
    snowball: Whole | None = Field(
        None, description="Keep this many nodes, found breadth-first from a random one."
    )
    random_weights: tuple[Positive, Positive] | None = Field(
        None, description="Give the edges uniform lengths from the range `[lowest, highest]`."
    )
    truth: OwnTruth | None = Field(
        None,
        description="This graph's own `truth`. It may also be a file of node,score rows, or a list "
        "in which each measure takes the first estimator that estimates it.",
    )
    speedups: OwnSpeedups | None = Field(
        None,
        description="This graph's own `match.speedups`. With a list for each measure, as in "
        "`{closeness: [3, 10]}`, the graph is raced on those measures alone.",
    )
    accuracy: OwnAccuracy | None = Field(
        None,
        description="This graph's own `match.accuracy`. With levels for each measure, as in "
        "`{closeness: {relative-l2: 0.01}}`, the graph is raced on those measures alone.",
    )
    give_up_after: Seconds | None = Field(
        None, description="This graph's own `limits.give_up_after`."
    )
    kind: Text | None = Field(
        None, description="A word such as `social`, by which `centrabench league` groups graphs."
    )
    held_out: Annotated[bool, Field(strict=True)] = Field(
        False, description="Whether nothing was tuned on it. The league reports such graphs apart."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._at_most_one("dataset", "file", "generator", needed=True)
        if self.params and not self.generator:
            raise ValueError('"params" are for a generator; reading options go beside "file"')
        if self.instances > 1 and not self.is_random:
            raise ValueError('"instances" needs a generator, "snowball" or "random_weights"')
        if self.truth_file and self.is_random:
            raise ValueError('a random graph has no fixed scores for a "truth" file to give')
        if self.random_weights and self.random_weights[0] > self.random_weights[1]:
            raise ValueError('"random_weights" is [lowest, highest]')
        reading = set(ReadOptions.model_fields) - {"largest_component", "drop_isolated"}
        if self.generator and (unused := reading & self.model_fields_set):
            raise ValueError(f'"{min(unused)}" is for a file; a generator has "params"')
        return self

    def by_measure(self, key: str) -> dict[str, Any]:
        """Its own `speedups` or `accuracy`, if they are given for each measure."""
        own = getattr(self, key)
        return own if isinstance(own, dict) and (key == "speedups" or _is_by_measure(own)) else {}

    def is_raced_on(self, measure: str) -> bool:
        named = self.by_measure("speedups") | self.by_measure("accuracy")
        return not named or measure in named

    @property
    def truth_file(self) -> str | None:
        is_file = isinstance(self.truth, str) and self.truth not in (EXACT, NONE)
        return str(self.truth) if is_file else None

    @property
    def is_random(self) -> bool:
        return bool(self.generator or self.snowball or self.random_weights)


class Match(Section):
    """Give a cost as one of `to`, `speedups` and `seconds`, or an `accuracy`, or both."""

    to: Text | None = Field(
        None,
        description="The estimator whose cost the others get. Each of its settings is a target.",
    )
    speedups: Annotated[list[Positive] | None, _one_or_more(Positive)] = Field(
        None, min_length=1, description="How many times faster than the baseline a trial should be."
    )
    seconds: Annotated[list[Seconds] | None, _one_or_more(Seconds)] = Field(
        None, min_length=1, description="How long a trial should take, such as `[0.1, 500ms, 2m]`."
    )
    accuracy: Accuracy | None = Field(
        None,
        description="The levels to reach on the config's metrics, such as "
        "`{relative-l2: [0.1, 0.03], top-overlap: 0.9}`.",
    )
    by: Literal["time", "work", "formula"] = Field(
        "time", description="Whether cost is `time`, `work` (not with `seconds`) or a `formula`."
    )
    count_index: Annotated[bool, Field(strict=True)] = Field(
        True, description="Whether building an estimator's index counts towards each trial's cost."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.seconds and self.by == "work":
            raise ValueError("work isn't counted in seconds: match it to speedups or an estimator")
        if not (self.to or self.speedups or self.seconds):
            if not self.accuracy:
                raise ValueError("give one of to, speedups, seconds, accuracy")
            if self.by == "formula":
                raise ValueError("a formula gives the budget for a cost, not for an accuracy")
        return self._at_most_one("to", "speedups", "seconds")


class Limits(Section):
    """The limits hold for each trial, rung, generated graph and block of ground truth."""

    timeout: Seconds | None = Field(
        None,
        description="Seconds, or a number with ms, s, m, h or d. Compiling and training are free.",
    )
    memory: Size | None = Field(
        None, description="Bytes, or a size such as 8GB or 512MiB, on top of the graph's own."
    )
    give_up_after: Seconds | None = Field(
        None,
        description="A timeout for the estimators alone, which is no error. One that passes it, "
        "or falls short of a target at some cost, is not tried again there.",
    )


class Expect(Section):
    """Each entry shows a figure beside the measured mean of exactly one setting.

    With `within`, `at_least` or `at_most` the mean is also checked, and `run --check` exits with 1
    on a miss.
    """

    graph: Text | None = Field(None, description="The graph's name or label.")
    graph_params: Params = Field(
        {}, description="Parameters that pick one of the graph's settings."
    )
    measure: Text | None = Field(None, description="The measure's name or label.")
    estimator: Text | None = Field(None, description="The estimator's name or label.")
    params: Params = Field({}, description="Parameters that pick one of the estimator's settings.")
    target: Text | None = Field(
        None,
        description="A speedup, time or setting of `match`, or a level like `kendall ≥ 0.9`.",
    )
    metric: Text = Field(
        description="A metric's column, or `seconds`, `speedup`, `work`, `peak_memory`, "
        "`seconds_to_target` or `work_to_target`. With `node`: `score` or `normalized-score`."
    )
    node: Text | None = Field(None, description="The node whose score is meant.")
    value: Number | None = Field(None, description="The published value.")
    within: Annotated[Number, Field(ge=0)] | None = Field(
        None, description="How far from `value` the mean may be."
    )
    at_least: Number | None = Field(None, description="The lowest mean that passes.")
    at_most: Number | None = Field(None, description="The highest mean that passes.")
    source: str | None = Field(None, description="Where the value is printed.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.value is None and self.at_least is None and self.at_most is None:
            raise ValueError('give "value", "at_least" or "at_most"')
        return self._at_most_one("within", "at_least")._at_most_one("within", "at_most")


class Cluster(Section):
    """Give `scheduler` for a Dask cluster that is running, or `kind` to have one started."""

    scheduler: Text | None = Field(
        None, description="A running scheduler's address. `--scheduler` overrides it, and `kind`."
    )
    kind: Literal["slurm", "pbs", "sge"] | None = Field(
        None, description="The batch system: `slurm`, `pbs` or `sge`."
    )
    jobs: Whole = Field(1, description="How many batch jobs to submit, each with one worker.")
    cores: Whole = Field(1, description="How many cores each job asks for.")
    memory: Size = Field(
        4_000_000_000, description="How much memory each job asks for, such as 64GB."
    )
    queue: Word | None = Field(None, description="The queue or partition.")
    account: Line | None = Field(None, description="The account to charge.")
    walltime: Word | None = Field(
        None,
        description="A job's time limit, such as 12:00:00. dask-jobqueue's default is 30 minutes.",
    )
    interface: Word | None = Field(
        None, description="The network interface to listen on, such as ib0. Without it, loopback."
    )
    wait: Seconds = Field(3600.0, description="How many seconds to wait while there is no worker.")
    directives: Annotated[list[Line], _any_number_of(Line)] = Field(
        [], description="Further directives, such as --exclusive."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        return self._at_most_one("scheduler", "kind", needed=True)


class Config(Section):
    """A config describes one experiment. Only `graphs` and `estimators` are required."""

    name: Text | None = Field(None, description="The run's name. By default, the file's.")
    measure: Annotated[list[Named], _one_or_more(Named)] = Field(
        [Entry.model_validate({"name": "betweenness"})],
        min_length=1,
        description="What is estimated: one measure or several.",
    )
    seed: Annotated[int, Field(strict=True, ge=0)] = Field(
        0, description="Every random graph and trial derives its seed from this."
    )
    repeats: Whole = Field(
        5, description="How many trials each setting gets on each graph instance."
    )
    threads: Threads = Field(
        1,
        description="How many threads a timed call uses. Each value of a list or a range is tried. "
        "Ground truth uses every core.",
    )
    plugins: Annotated[list[Text], _any_number_of(Text)] = Field(
        [], description="Python files with more components. They may import modules beside them."
    )
    graphs: Annotated[list[GraphEntry], _one_or_more(str | GraphEntry)] = Field(
        min_length=1,
        description="The graphs to run on. A dataset's name or a path alone is an entry too.",
    )
    estimators: Annotated[list[Named], _one_or_more(Named)] = Field(
        min_length=1, description="The estimators to compare."
    )
    match: Match | None = Field(
        None, description="Fit the estimators' budgets to a common cost or accuracy."
    )
    metrics: Annotated[list[Named], _any_number_of(Named)] = Field(
        [Entry.model_validate({"name": name}) for name in ("pearson", "kendall", "top-overlap")],
        description="How accuracy is judged.",
    )
    baseline: Annotated[Entry, _word_or_none("name", Entry)] = Field(
        Entry.model_validate({"name": "exact"}),
        description="The estimator that speedups are relative to, or `none`.",
    )
    truth: Annotated[Truth, _word_or_none("estimator", Truth)] = Field(
        Truth.model_validate({"estimator": "exact"}),
        description="What estimates are compared with: `exact`, `none` or an estimator.",
    )
    limits: Annotated[
        Limits,
        BeforeValidator(lambda v: {} if v is None else v, json_schema_input_type=Limits | None),
    ] = Field(Limits.model_validate({}), description="The time and memory that one trial may take.")
    keep_scores: Literal["first", "all", "none"] = Field(
        "first",
        description="Whose per-node scores are stored: `all` trials', `none`, or those of the "
        "`first` repeat on each graph's first instance.",
    )
    expect: Annotated[list[Expect], _any_number_of(Expect)] = Field(
        [], description="Published figures to show beside the measured ones."
    )
    cluster: Cluster | None = Field(None, description="Where to run, if not on this machine.")

    @property
    def thread_counts(self) -> list[int]:
        return list(dict.fromkeys(_listed(self.threads)))


def as_stored(config: Config) -> dict[str, Any]:
    """A config in the form that a run's record has."""
    graphs = [graph.model_dump(mode="json", exclude_defaults=True) for graph in config.graphs]
    return config.model_dump(mode="json", exclude_none=True, fallback=str) | {"graphs": graphs}
