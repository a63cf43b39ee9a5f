"""The commands that work on a building."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bimnsr.cli import options
from bimnsr.cli.options import ExitCode
from bimnsr.version import VERSION

if TYPE_CHECKING:
    from bimnsr.project.flags import Flags


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"bimnsr {VERSION}")
        raise typer.Exit


def common(
    lang: options.Lang = None,
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


def demo(
    name: Annotated[str, typer.Argument(metavar="[NAME]", help="A shipped sample.")] = "la-cruzada",
    output: options.Output = None,
    sizing: options.Sizing = None,
    only: options.Only = None,
    lang: options.Lang = None,
) -> None:
    """Design a shipped sample."""
    from bimnsr.project.flags import Flags
    from bimnsr.project.samples import sample_project

    _design(sample_project(name), Flags(sizing=sizing), output or Path(f"{name}-results"), only)


def design(
    path: Annotated[Path, typer.Argument(metavar="INPUT", help="A project.toml, or an IFC, DXF or DWG.")],
    output: options.Output = None,
    municipality: options.Municipality = None,
    soil: options.Soil = None,
    microzone: options.Microzone = None,
    use_group: options.UseGroup = None,
    occupancy: options.Occupancy = None,
    bearing: options.Bearing = None,
    storeys: options.Storeys = None,
    mapping: options.Mapping = None,
    sizing: options.Sizing = None,
    only: options.Only = None,
    lang: options.Lang = None,
) -> None:
    """Analyse, size, reinforce and draw a building.

    A model or plan needs the five site flags. With a project file, a flag prevails over the file.
    """
    from bimnsr.project.flags import Flags

    flags = Flags(municipality, soil, microzone, use_group, occupancy, bearing, storeys, mapping, sizing)
    _design(path, flags, output or Path(f"{path.resolve().stem}-results"), only)


def check(
    path: Annotated[Path, typer.Argument(metavar="INPUT", help="An IFC with bars, or a project.toml that names one.")],
    output: options.Output = None,
    municipality: options.Municipality = None,
    soil: options.Soil = None,
    microzone: options.Microzone = None,
    use_group: options.UseGroup = None,
    occupancy: options.Occupancy = None,
    bearing: options.Bearing = None,
    mapping: options.Mapping = None,
    lang: options.Lang = None,
) -> None:
    """Verify the reinforcement that an IFC already has.

    Nothing is changed. A model needs the five site flags. An element without readable bars fails, as not verified.
    """
    from bimnsr.cli.terminal import Terminal
    from bimnsr.pipeline.checking import run_check
    from bimnsr.project import open_project
    from bimnsr.project.flags import Flags

    flags = Flags(municipality, soil, microzone, use_group, occupancy, bearing, mapping=mapping)
    folder = output or Path(f"{path.resolve().stem}-review")
    terminal = Terminal(options.chosen_language.get())
    with terminal.working() as progress:
        review = run_check(open_project(path, flags), folder, progress)
    terminal.show_review(review, folder)
    raise typer.Exit(ExitCode.PASSES if review.design.passes else ExitCode.FAILS)


def import_(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="An IFC, DXF or DWG.")],
    output: options.Output = None,
    municipality: options.Municipality = None,
    soil: options.Soil = None,
    microzone: options.Microzone = None,
    use_group: options.UseGroup = None,
    occupancy: options.Occupancy = None,
    bearing: options.Bearing = None,
    storeys: options.Storeys = None,
    mapping: options.Mapping = None,
    lang: options.Lang = None,
) -> None:
    """Read an architect's file and show what was understood.

    Writes a project.toml to edit, model.json and a picture of each level. Site flags go into the project file.
    """
    from bimnsr.cli.terminal import Terminal
    from bimnsr.pipeline.importing import run_import
    from bimnsr.project.flags import Flags

    flags = Flags(municipality, soil, microzone, use_group, occupancy, bearing, storeys, mapping)
    folder = output or Path(f"{path.stem}-project")
    terminal = Terminal(options.chosen_language.get())
    with terminal.working() as progress:
        building, findings = run_import(path, flags, folder, progress)
    terminal.show_import(building, findings, folder)


def _design(path: Path, flags: "Flags", folder: Path, only: str | None) -> None:
    from bimnsr.cli.terminal import Terminal
    from bimnsr.pipeline.designing import run_design
    from bimnsr.project import open_project

    terminal = Terminal(options.chosen_language.get())
    with terminal.working() as progress:
        result = run_design(open_project(path, flags), folder, only, progress)
    terminal.show_design(result, folder)
    raise typer.Exit(ExitCode.PASSES if result.passes else ExitCode.FAILS)
