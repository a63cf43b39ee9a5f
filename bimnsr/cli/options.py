"""Options that several commands share."""

from contextvars import ContextVar
from enum import IntEnum
from pathlib import Path
from typing import Annotated

import typer

from bimnsr.catalogue import Language

chosen_language: ContextVar[Language] = ContextVar("language", default="en")


class ExitCode(IntEnum):
    PASSES = 0
    FAILS = 1
    REFUSED = 2
    FAULT = 3
    INTERRUPTED = 130


def _choose_language(typed: str | None) -> None:
    if typed is not None:
        if typed.lower() not in ("en", "es"):
            raise typer.BadParameter("choose en or es")
        chosen_language.set("es" if typed.lower() == "es" else "en")


Text = str | None
Lang = Annotated[
    Text, typer.Option(metavar="en|es", callback=_choose_language, is_eager=True, help="Language of the terminal.")
]
Output = Annotated[Path | None, typer.Option("--output", "-o", metavar="DIR", help="Folder to write in.")]
Municipality = Annotated[Text, typer.Option(metavar="NAME|DANE", help='Name, "name, department" or DANE code.')]
Soil = Annotated[Text, typer.Option(metavar="A..F", help="Soil profile of A.2.4.")]
Microzone = Annotated[Text, typer.Option(metavar="ZONE", help="Seismic microzone, in Bogotá and Cali.")]
UseGroup = Annotated[Text, typer.Option(metavar="I..IV", help="Use group of A.2.5.")]
Occupancy = Annotated[Text, typer.Option(metavar="USE", help="housing, offices, classrooms, retail, parking, ...")]
Bearing = Annotated[Text, typer.Option(metavar="KPA", help="Allowable bearing pressure, in kPa or with its unit.")]
Storeys = Annotated[
    Text, typer.Option(metavar="3.0,3.0", help="Storey heights in m, bottom up, for a plan that gives none.")
]
Mapping = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Layer and name rules that extend the shipped ones.")
]
Sizing = Annotated[
    Text,
    typer.Option(
        metavar="keep|grow|optimize",
        help="Keep the sections, enlarge those that fail (the default), or search for the least cost.",
    ),
]
Only = Annotated[
    Text,
    typer.Option(
        metavar="KINDS", help="Write only these, parted by commas: results, ifc, dxf, pdf, report, schedule, viewer."
    ),
]
