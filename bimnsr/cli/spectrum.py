"""`bimnsr spectrum`."""

from pathlib import Path
from typing import Annotated

import typer

from bimnsr.cli import options


def spectrum(
    project: Annotated[
        Path | None, typer.Argument(metavar="[PROJECT]", help="A project file, of which only [site] is read.")
    ] = None,
    output: options.Output = None,
    municipality: options.Municipality = None,
    soil: options.Soil = None,
    microzone: options.Microzone = None,
    use_group: options.UseGroup = None,
    lang: options.Lang = None,
) -> None:
    """Show the design spectrum of a site.

    With -o it is also written as a table, as period and acceleration pairs for an analysis program, and as a plot.
    """
    from bimnsr.analysis.site import hazard
    from bimnsr.catalogue import Message
    from bimnsr.cli.terminal import printable
    from bimnsr.exporters.spectrum import spectrum_text, write_spectrum
    from bimnsr.project.site import read_site

    flags = {"municipality": municipality, "soil": soil, "microzone": microzone, "use_group": use_group}
    found, language = hazard(read_site(project, flags)), options.chosen_language.get()
    lines = [spectrum_text(found, language), ""]
    for finding in found.findings:
        graded = Message(f"terminal.{finding.severity}", {"message": finding.message, "others": ""})
        lines.append((finding.message if finding.severity == "info" else graded).text(language))
    if output is not None:
        write_spectrum(found, output)
        lines.append(Message("terminal.written", {"folder": output}).text(language))
    typer.echo(printable("\n".join(lines).rstrip()))
