"""The `tablebench` command. Each subcommand is imported only when it is asked for."""

import os
import sys
from importlib import import_module
from io import TextIOWrapper
from typing import Any

import click

from tablebench.cli.signals import ending_tidily
from tablebench.engine.sources import require_fresh_build
from tablebench.model.errors import TablebenchError
from tablebench.report.errors import ChoiceError
from tablebench.util.disk import error_text

#: Each is the attribute `command` of the module of that name in this folder.
COMMANDS = (
    "solve",
    "run",
    "plot",
    "export",
    "check",
    "propagator",
    "encoding",
    "info",
    "fetch",
    "generate",
    "convert",
    "reproduce",
    "minizinc",
)
#: These only read results, so they work without a compiled engine.
_READERS = ("plot", "export", "check")
#: These measure runs in capped processes.
_LINUX_ONLY = ("solve", "run", "reproduce")
_HELP = ["-h", "--help"]

if "_TABLEBENCH_COMPLETE" in os.environ:
    # Importing it replaces Click's completion for bash.
    import_module("tablebench.cli.completion")


class LazyGroup(click.Group):
    """Keeps pandas and matplotlib out of the start-up of commands that do not need them."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"tablebench.cli.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        runs = args[0] in _LINUX_ONLY and not ctx.resilient_parsing and not set(_HELP) & set(args)
        if runs and sys.platform != "linux":
            raise TablebenchError(
                f"`tablebench {args[0]}` needs Linux, which it uses to limit and measure each run. "
                "Use a Linux machine, container or virtual machine (on Windows, WSL). "
                "`plot`, `export` and `check` do not need Linux to read its results"
            )
        # Importing a stale build could fail in any way, so that is checked first.
        if args[0] in COMMANDS and args[0] not in _READERS and not ctx.resilient_parsing:
            require_fresh_build()
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        # The name of a file need not be text in the terminal's encoding, or in any.
        if isinstance(sys.stdout, TextIOWrapper) and sys.stdout.errors == "strict":
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            with ending_tidily():
                return super().invoke(ctx)
        except ChoiceError as error:
            raise click.UsageError(str(error)) from error
        except TablebenchError as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            raise
        except OSError as error:
            raise click.ClickException(error_text(error)) from error


EXAMPLES = """\b
Examples:
  tablebench run -p ct-delta,str2 instances/
  tablebench plot results/

\b
To complete commands and names with Tab in bash (or zsh, with zsh_source):
  eval "$(_TABLEBENCH_COMPLETE=bash_source tablebench)"
"""


@click.group(cls=LazyGroup, epilog=EXAMPLES, context_settings={"help_option_names": _HELP})
@click.version_option(package_name="tablebench")
def main() -> None:
    """Compare table-constraint propagators on XCSP and MiniZinc instances."""
