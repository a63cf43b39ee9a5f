"""Parts as drawn: what a reader understood of a file, before anything is split or connected.

Lengths are in mm, in the building's own frame; `Parts.placement` leads back to the file's coordinates.
"""

from dataclasses import dataclass
from typing import Literal

from bimnsr.model.building import GridAxis, Level
from bimnsr.model.findings import Finding
from bimnsr.model.floors import SlabSystem
from bimnsr.model.geometry import Outline, Placement, Point
from bimnsr.model.loads import Load, Zone
from bimnsr.model.members import MemberKind
from bimnsr.model.sections import Section
from bimnsr.model.stairs import Stair
from bimnsr.model.underlays import Underlay
from bimnsr.model.walls import Wall

Material = Literal["concrete", "steel", "timber", "precast", "masonry", "other"]


@dataclass(frozen=True, slots=True)
class Stick:
    """A column or beam of any length, which may stop at a face or run through several storeys or bays.

    The line is the centroid of the body. With `hangs`, it is the top of a beam, as a plan or a wireframe gives it.
    `section` is `None` where the file gives no size. `rotation` is a column's, as in `Member`.
    `weight` is that of the whole part, for those that are not concrete and so become loads.
    """

    kind: MemberKind
    start: Point
    end: Point
    section: Section | None
    rotation: float = 0.0
    hangs: bool = False
    material: Material = "concrete"
    fc: float | None = None
    weight: float | None = None
    name: str = ""
    source_id: str = ""


@dataclass(frozen=True, slots=True)
class Plate:
    """A floor or roof of any extent. `None` stands for what the file does not say."""

    outline: Outline
    top: float
    thickness: float | None = None
    system: SlabSystem | None = None
    material: Material = "concrete"
    fc: float | None = None
    weight: float | None = None
    name: str = ""
    source_id: str = ""


@dataclass(frozen=True, slots=True)
class Void:
    """An opening in whatever floor lies at that elevation, drawn or proposed."""

    outline: Outline
    elevation: float
    source_id: str = ""


@dataclass(frozen=True, slots=True)
class Pad:
    """A footing, pile cap or raft."""

    outline: Outline
    top: float
    thickness: float | None = None
    fc: float | None = None
    name: str = ""
    source_id: str = ""


@dataclass(frozen=True, slots=True)
class CentreLine:
    """A member, from node to node, as it was when this program wrote the file."""

    id: str
    group: str
    start: Point
    end: Point


@dataclass(frozen=True, slots=True)
class Parts:
    """`levels` are the file's named storeys at their true elevations: framing finds the floors from the geometry."""

    name: str
    levels: tuple[Level, ...] = ()
    axes: tuple[GridAxis, ...] = ()
    sticks: tuple[Stick, ...] = ()
    plates: tuple[Plate, ...] = ()
    voids: tuple[Void, ...] = ()
    pads: tuple[Pad, ...] = ()
    walls: tuple[Wall, ...] = ()
    stairs: tuple[Stair, ...] = ()
    zones: tuple[Zone, ...] = ()
    loads: tuple[Load, ...] = ()
    placement: Placement = Placement()
    underlays: tuple[Underlay, ...] = ()
    findings: tuple[Finding, ...] = ()
    earlier: tuple[CentreLine, ...] = ()
    piles: tuple[Stick, ...] = ()
