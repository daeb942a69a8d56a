"""Worked solutions, step checks and answer keys for engineering statics.

What this module exports is the public API. Everything whose name starts with `_` may change.
"""

from typing import TYPE_CHECKING, Any

from derive._errors import DeriveError, InputError, NoSolution, OutputError

if TYPE_CHECKING:
    from derive._api.checks import Report, Step, check, check_text
    from derive._api.keys import Key, Sheet, make_key
    from derive._api.problems import Answer, Given, Problem, Solution, catalogue, load, solve

__all__ = [
    "Answer",
    "DeriveError",
    "Given",
    "InputError",
    "Key",
    "NoSolution",
    "OutputError",
    "Problem",
    "Report",
    "Sheet",
    "Solution",
    "Step",
    "catalogue",
    "check",
    "check_text",
    "load",
    "make_key",
    "solve",
]

_MODULES = {
    "checks": ("Report", "Step", "check", "check_text"),
    "keys": ("Key", "Sheet", "make_key"),
    "problems": ("Answer", "Given", "Problem", "Solution", "catalogue", "load", "solve"),
}


def __getattr__(name: str) -> Any:
    """SymPy loads on first use, so that `derive --help` and `derive list` are quick."""
    from importlib import import_module

    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"derive._api.{module}"), name)
    raise AttributeError(f"module 'derive' has no attribute '{name}'")


def __dir__() -> list[str]:
    return list(__all__)
