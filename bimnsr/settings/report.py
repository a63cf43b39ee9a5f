"""`[report]`: the calculation report."""

from typing import Literal

from bimnsr.settings.table import Table

Chapter = Literal[
    "project",
    "materials",
    "soil",
    "loads",
    "seismic",
    "irregularities",
    "model",
    "analysis",
    "drift",
    "combinations",
    "members",
    "foundations",
    "quantities",
    "remarks",
]


class Paragraph(Table):
    """Words of the engineer's own, printed as plain text at the end of a chapter."""

    chapter: Chapter = "project"
    """The chapter that it closes."""
    title: str = ""
    """A heading for it."""
    text: str
    """The text. A blank line starts a new paragraph."""


class Report(Table):
    units: Literal["si", "si_and_mks"] = "si"
    """With `si_and_mks`, tonnes-force and kgf/cm² stand in brackets beside the SI figures that A.1.7 requires."""
    paragraphs: tuple[Paragraph, ...] = ()
    """The engineer's own paragraphs."""
