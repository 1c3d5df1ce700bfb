"""How a setting is named in rows and reports."""

import json
import shlex
from collections.abc import Mapping
from typing import Any


def spelled(value: Any) -> str:
    """A parameter's value as a config has it."""
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, str) or type(value) is int:
        return f"{value}"
    return json.dumps(value, default=str, separators=(",", ":"))


def assignments(params: Mapping[str, Any], separator: str = ", ") -> str:
    return separator.join(f"{name}={spelled(value)}" for name, value in params.items())


def titled(name: str, params: Mapping[str, Any]) -> str:
    """Such as `pivots[strategy=maxmin]`."""
    return f"{name}[{assignments(params, ',')}]" if params else name


def as_options(params: Mapping[str, Any]) -> list[str]:
    """The `-p` options that give these values, quoted for a shell."""
    given = (f"{name}={spelled(value)}" for name, value in params.items() if value is not None)
    return [f"-p {shlex.quote(text)}" for text in given]
