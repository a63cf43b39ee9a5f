"""`[forces]`: where the forces are, and all that a table does not say about itself."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bimnsr.catalogue import Message
from bimnsr.settings.lists import OneOrSeveral
from bimnsr.settings.table import FileName, Table

Sign = Literal["positive", "negative"]
Names = Annotated[tuple[str, ...], OneOrSeveral]


class ForcesTable(Table):
    file: FileName | None = None
    """A CSV, TXT or XLSX file, from the element file's folder."""
    table: str | None = None
    """Or the same pasted here, between triple quotes."""
    rows: tuple[dict[str, float | str], ...] = ()
    """Or a list of rows, such as `{ case = "D", P = 250, Mh = 12, Vh = 6 }`."""
    sheet: str | None = None
    """The sheet of a workbook in which several have forces."""
    rows_are: Literal["cases", "factored"]
    """Load `cases`, from which the combinations of B.2 are formed, or `factored` combinations."""
    program: Literal["etabs", "sap2000", "midas"] | None = None
    """The program that exported the table, which settles `compression` and `sagging`."""
    compression: Sign | None = None
    """The sign of an axial force that compresses."""
    sagging: Sign | None = None
    """The sign of a moment that puts the bottom of a beam in tension."""
    bends_h: str | None = None
    """The heading of the moment whose lever arm lies along the side h, or along the length of a wall."""
    units: str | None = None
    """Of force and of length, such as "kN, m" or "tonf, m", where the table does not give them."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the table leaves it in doubt. The other mark then parts thousands."""
    member: Names = ()
    """The member to take from a table of several; for a beam, one for each span, from left to right."""
    storey: str | None = None
    """The storey to take from a table of several."""
    cases: dict[str, str] = Field(default_factory=dict)
    """What each of the table's load cases is: D, L, Lr, G, F, H, W, EX, EY or `ignore`. A name may have a `*`."""
    only: Names = ()
    """The names of the rows to take, in which `*` stands for any text; by default all."""
    without_earthquake: Names = ()
    """The factored rows that have no earthquake, likewise; by default each is taken to have one."""
    headings: dict[str, str] = Field(default_factory=dict)
    """What a heading of your own is: P, Vh, Mh, Vb, Mb, T, case, step, station, member, storey or `ignore`."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(map(bool, (self.file, self.table, self.rows))) != 1:
            raise ValueError(Message("project.exactly_one", {"keys": "file, table, rows"}))
        return self
