"""The list of commands. Each is loaded only when it is run, since every run starts Python anew."""

from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from pavexl.cli.terminal import help_text
from pavexl.version import __version__

# Each command's module in this package, and its function there.
_COMMANDS = {
    "demo": ("starting", "demo"),
    "new": ("starting", "new"),
    "import": ("importing", "import_command"),
    "check": ("planning", "check"),
    "fit": ("planning", "fit"),
    "forecast": ("forecasting", "forecast"),
    "plan": ("planning", "plan"),
    "compare": ("planning", "compare"),
    "revise": ("planning", "revise"),
    "undo": ("planning", "undo"),
    "split": ("sections", "split"),
    "merge": ("sections", "merge"),
    "hand-over": ("sections", "hand_over"),
    "export": ("planning", "export"),
    "doctor": ("starting", "doctor"),
}
_PLAIN: dict[str, Any] = {"add_completion": False, "rich_markup_mode": None}


class _Commands(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        # For a mistyped name Typer looks among them all for one to suggest.
        for name in [cmd_name] if cmd_name in _COMMANDS else _COMMANDS:
            if name not in self.commands:
                self.add_command(_loaded(name), name)
        return self.commands.get(cmd_name)


def _loaded(name: str) -> Any:
    from pavexl.cli.input_flags import with_input_flags

    module, function = _COMMANDS[name]
    command, alone = getattr(import_module(f"pavexl.cli.{module}"), function), typer.Typer(**_PLAIN)
    alone.command(name, help=help_text(f"command.{name}"))(with_input_flags(command))
    return typer.main.get_command(alone)


app = typer.Typer(
    cls=_Commands,
    help=help_text("pavexl"),
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    **_PLAIN,
)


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
