"""The list of commands."""

from collections.abc import Callable
from typing import Annotated

import typer

from pavexl.cli import forecasting, planning, sections, starting
from pavexl.cli.importing import import_command
from pavexl.cli.input_flags import with_input_flags
from pavexl.cli.terminal import help_text
from pavexl.version import __version__

app = typer.Typer(
    help=help_text("pavexl"),
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_COMMANDS: dict[str, Callable[..., None]] = {
    "demo": starting.demo,
    "new": starting.new,
    "import": import_command,
    "check": planning.check,
    "fit": planning.fit,
    "forecast": forecasting.forecast,
    "plan": planning.plan,
    "compare": planning.compare,
    "revise": planning.revise,
    "undo": planning.undo,
    "split": sections.split,
    "merge": sections.merge,
    "hand-over": sections.hand_over,
    "export": planning.export,
    "doctor": starting.doctor,
}
for name, command in _COMMANDS.items():
    app.command(name, help=help_text(f"command.{name}"))(with_input_flags(command))


def _show_version(asked: bool) -> None:
    if asked:
        print(f"pavexl {__version__}")
        raise typer.Exit


@app.callback()
def _common_flags(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help=help_text("version"))
    ] = False,
) -> None:
    """Typer reads the flags that come before a command from this signature."""
