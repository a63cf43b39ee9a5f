"""`[project]` and `[drawings]`: what the title blocks say, and the paper."""

from typing import Literal

from bimnsr.settings.table import FileName, Table


class Identity(Table):
    name: str = ""
    """Name of the project; by default that of the file."""
    address: str = ""
    """Address of the lot."""
    owner: str = ""
    """Owner of the project."""
    engineer: str = ""
    """The engineer who signs."""
    licence: str = ""
    """The engineer's *matrícula profesional*."""
    reviewer: str = ""
    """The independent reviewer, if there is one."""
    date: str = ""
    """The date of issue, as it is to be printed."""


class Drawings(Table):
    paper: Literal["pliego", "medio_pliego", "A0", "A1", "A2"] | None = None
    """Size of the sheets; by default *medio pliego* (0.70 × 0.50 m) for a small job, else *pliego* (1.00 × 0.70 m)."""
    title_block: FileName | None = None
    """The office's title block: a DXF file, from the project file's folder, drawn in millimetres of paper."""
    notes: tuple[str, ...] = ()
    """The engineer's own notes, printed on the first sheet."""
