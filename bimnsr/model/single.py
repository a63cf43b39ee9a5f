"""One member designed alone, as `bimnsr element` hands it to the outputs."""

from dataclasses import dataclass
from typing import Literal

from bimnsr.catalogue import Message
from bimnsr.model.design import Design
from bimnsr.model.exhibits import Exhibits
from bimnsr.model.findings import Finding

SingleKind = Literal["beam", "column", "wall", "footing", "pile", "slab", "stair", "retaining_wall", "tank", "parapet"]
NOT_CHECKED = "not_checked."  # how the id of a finding starts that names checks which were not made


@dataclass(frozen=True, slots=True)
class GivenRow:
    """The forces of one load case or combination at one station, as read: P, Vh, Mh, Vb, Mb and T."""

    span: int
    case: str
    x: float | None
    low: tuple[float, ...]
    high: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class SingleDesign:
    """The building of its `design` also holds what the member stands on, which has no bars and no checks.

    `own` holds the ids of the member's own parts, and `data` says what was given. `rows` are `factored` combinations,
    or else load cases.
    """

    kind: SingleKind
    name: str
    design: Design
    own: frozenset[str]
    data: tuple[Message, ...]
    exhibits: Exhibits
    rows: tuple[GivenRow, ...] = ()
    factored: bool = False

    @property
    def not_checked(self) -> list[Finding]:
        return [finding for finding in self.design.findings if finding.id.startswith(NOT_CHECKED)]
