"""Arguments in, messages out. Commands import what they need when they run, so that `--help` is quick."""

import io
import os
import sys
import traceback

import typer

from bimnsr.catalogue import Message
from bimnsr.cli import commands, element, spectrum
from bimnsr.cli.options import ExitCode, chosen_language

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
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks φ and ≥
    try:
        app()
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
