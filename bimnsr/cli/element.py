"""The command that works on one member."""

from pathlib import Path
from typing import Annotated

import typer

from bimnsr.cli import options
from bimnsr.cli.options import ExitCode, Text


def element(
    path: Annotated[Path | None, typer.Argument(metavar="FILE", help="An element file.")] = None,
    output: options.Output = None,
    only: Annotated[
        Text, typer.Option(metavar="KINDS", help="Write only these, parted by commas: results, dxf, pdf, report.")
    ] = None,
    example: Annotated[
        Text, typer.Option(metavar="KIND", help="Print an element file to start from: beam, column, footing, ...")
    ] = None,
    lang: options.Lang = None,
) -> None:
    """Design or check one member from given forces.

    A beam, column, wall, footing, pile, slab, stair, retaining wall, tank or parapet. Bars that the file states are
    checked, and the others are chosen.
    """
    if path is None or example:
        from bimnsr.project.samples import sample_element

        typer.echo(sample_element(None if path else example).read_text(encoding="utf-8"), nl=False)
        return

    from bimnsr.cli.terminal import Terminal
    from bimnsr.exporters.single_results import concrete_volume
    from bimnsr.pipeline.single import run_element
    from bimnsr.single import open_element

    folder = output or Path(f"{path.resolve().stem}-results")
    terminal = Terminal(options.chosen_language.get())
    with terminal.working() as progress:
        single = run_element(open_element(path), folder, only, progress)
    terminal.show_element(single, concrete_volume(single), folder)
    raise typer.Exit(ExitCode.PASSES if single.design.passes else ExitCode.FAILS)
