"""How long work reports itself, to a terminal's bar or to Excel's status bar."""

from collections.abc import Callable

# Called with the catalogue key of the stage and the share of that stage done, from 0 to 1.
Progress = Callable[[str, float], None]
# The stage from which the user can no longer stop.
WRITING = "common.stage.writing"


class Stopped(Exception):
    """Raised by a Progress when the user has asked to stop."""


def silent(stage_key: str, share_done: float) -> None:
    """The Progress that shows nothing."""
