"""Pavement repair plans of least total cost. Only the names in ``__all__`` are public."""

from typing import TYPE_CHECKING

from pavexl.problems import InputError
from pavexl.version import __version__

if TYPE_CHECKING:
    from pavexl.api import Plan, compare, forecast, plan, revise

__all__ = ["InputError", "Plan", "__version__", "compare", "forecast", "plan", "revise"]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that a worksheet function does not pay for the file readers.
    if name in __all__:
        from pavexl import api

        return getattr(api, name)
    raise AttributeError(f"module 'pavexl' has no attribute {name!r}")
