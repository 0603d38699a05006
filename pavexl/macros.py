"""What the workbook's buttons run: a function for each, which the VBA calls by name."""

from functools import partial

from pavexl.short_run import tune_for_one_short_run

tune_for_one_short_run()

from pavexl.operations.buttons import BUTTONS  # noqa: E402 - after the tuning
from pavexl.operations.live import click  # noqa: E402

globals().update({button.function: partial(click, button) for button in BUTTONS})
