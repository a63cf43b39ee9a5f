"""Arguments in, messages out. Commands import what they need when they run, so that `--help` is quick."""

import os
import signal
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout

import typer

from bimnsr.catalogue import Message
from bimnsr.cli import commands, element, spectrum
from bimnsr.cli.options import ExitCode, chosen_language
from bimnsr.cli.streams import Forgiving

app = typer.Typer(
    help="Design reinforced-concrete buildings under NSR-10, from the architect's IFC or DXF to the bars.",
    epilog="Exit codes: 0 every check passes, 1 a check fails, 2 input refused, 3 a fault of the program.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.callback()(commands.common)
app.command()(commands.demo)
app.command("import")(commands.import_)
app.command()(commands.design)
app.command()(commands.check)
app.command()(element.element)
app.command()(spectrum.spectrum)


def main() -> None:
    # A request to end is taken as Ctrl-C, so that half-written files are cleared away.
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with redirect_stdout(Forgiving(sys.stdout)), redirect_stderr(Forgiving(sys.stderr)):
            _run()
    finally:
        signal.signal(signal.SIGTERM, earlier)


def _run() -> None:
    try:
        app()
    except SystemExit as stop:
        if stop.code == ExitCode.INTERRUPTED:
            typer.echo(Message("output.interrupted").text(chosen_language.get()), err=True)
        raise
    except Exception as fault:
        sys.exit(_reported(fault))


def _reported(fault: Exception) -> ExitCode:
    from bimnsr.cli.terminal import printable
    from bimnsr.model.findings import InputError

    if isinstance(fault, InputError):
        message, code = Message("terminal.refused", {"reason": fault.message}), ExitCode.REFUSED
    else:
        where = traceback.extract_tb(fault.__traceback__)[-1]
        values = {"fault": repr(fault), "function": where.name, "line": where.lineno}
        message, code = Message("terminal.fault", values), ExitCode.FAULT
    if os.environ.get("BIMNSR_TRACEBACK"):
        traceback.print_exception(fault)
    typer.echo(printable(message.text(chosen_language.get())), err=True)
    return code
