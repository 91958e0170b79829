"""What all commands share: options, examples in the help, and how they end."""

from __future__ import annotations

import inspect
import warnings
from typing import Any

import click
import click.shell_completion

from .. import __version__, errors
from . import _output
from ._app import App, Exit

pass_app = click.make_pass_decorator(App, ensure=True)


def _remember(context: click.Context, option: click.Parameter, value: object) -> None:
    if value and option.name:
        setattr(context.find_root().ensure_object(App), option.name, value)


def _shared_options(hidden: bool) -> list[click.Parameter]:
    """They may stand before or after a command's name."""
    shared: dict[str, Any] = {"expose_value": False, "callback": _remember, "is_eager": True}
    return [
        click.Option(["--json"], is_flag=True, help="Answer in JSON.", **shared),
        *(
            click.Option([f"--{name}"], metavar=metavar, help=text, hidden=hidden, **shared)
            for name, metavar, text in [
                ("url", "URL", "The server. Default: PANELBENCH_URL, or this machine's."),
                ("token", "SECRET", "Default: PANELBENCH_TOKEN, which `ps` does not show."),
                ("lease", "ID", "A lease that you hold. Default: PANELBENCH_LEASE."),
            ]
        ),
    ]


class WithExamples(click.Command):
    """The lines of a docstring that start with `$ ` are examples."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        lines = inspect.cleandoc(self.help or "").splitlines()
        self.examples = [line.removeprefix("$ ") for line in lines if line.startswith("$ ")]
        self.help = "\n".join(line for line in lines if not line.startswith("$ ")).strip()
        self.params += _shared_options(hidden=self.name != "panelctl")

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if self.examples:
            with formatter.section("Examples"):
                formatter.write("".join(f"  {example}\n" for example in self.examples))


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    has_severity = isinstance(message, errors.FindingWarning)
    _output.say(f"panelctl: {'' if has_severity else 'warning: '}{message}", err=True)


class Command(WithExamples):
    def invoke(self, ctx: click.Context) -> None:
        app = ctx.ensure_object(App)
        try:
            with app.resources, warnings.catch_warnings():
                warnings.showwarning = _show_warning
                super().invoke(ctx)
        except (KeyboardInterrupt, click.Abort):
            _output.erase_bar()
            ctx.exit(Exit.INTERRUPTED)
        except (errors.PanelbenchError, OSError, ValueError) as error:
            if isinstance(error, BrokenPipeError):
                raise  # click ends quietly when a reader such as `head` has had enough
            app.fail(error, ctx.params.get("panel") or "")
        ctx.exit(app.exit_code)


class Group(WithExamples, click.Group):
    command_class = Command
    group_class = type


@click.group(
    cls=Group, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, message="panelctl %(version)s")
def panelctl() -> None:
    """Drives the display panels of a Panelbench server.

    Where a file is expected, - is standard input or output. The exit code is 0 for success, 1 for
    an error finding or a failed comparison, 2 for bad input, 3 if the server or bridge does not
    answer, 4 if the call was refused, and 5 for any other failure.

    $ panelctl list
    $ panelctl show microled photo.jpg
    $ panelctl check init.panel --chip jd9165
    """


@panelctl.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def completion(shell: str) -> None:
    """Print the script that makes a shell complete commands and panels.

    $ panelctl completion bash
    """
    kind = click.shell_completion.get_completion_class(shell)
    assert kind
    click.echo(kind(panelctl, {}, "panelctl", "_PANELCTL_COMPLETE").source())
