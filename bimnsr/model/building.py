"""The building: a general 3D graph of members, with its floors, walls, foundations and loads."""

from dataclasses import dataclass
from functools import cached_property

from bimnsr.model.floors import Slab
from bimnsr.model.foundations import Footing, Support
from bimnsr.model.geometry import Outline, Placement, Point, Point2
from bimnsr.model.loads import Load, Thrust, Zone
from bimnsr.model.masonry import Masonry
from bimnsr.model.members import Member
from bimnsr.model.meshes import WeldedMesh
from bimnsr.model.retaining import RetainingWall
from bimnsr.model.ribs import Joist
from bimnsr.model.stairs import Stair
from bimnsr.model.tanks import Tank
from bimnsr.model.walls import Wall


@dataclass(frozen=True, slots=True)
class Level:
    name: str
    elevation: float


@dataclass(frozen=True, slots=True)
class GridAxis:
    """Axes name things; they do not place them."""

    name: str
    start: Point2
    end: Point2


@dataclass(frozen=True)
class Building:
    """Levels run upward. A column belongs to the level at its top. Ids are unique across all kinds of element."""

    name: str
    levels: tuple[Level, ...]
    members: tuple[Member, ...]
    supports: tuple[Support, ...]
    axes: tuple[GridAxis, ...] = ()
    slabs: tuple[Slab, ...] = ()
    stairs: tuple[Stair, ...] = ()
    walls: tuple[Wall, ...] = ()
    footings: tuple[Footing, ...] = ()
    loads: tuple[Load, ...] = ()
    zones: tuple[Zone, ...] = ()
    lot: Outline | None = None
    placement: Placement = Placement()
    joists: tuple[Joist, ...] = ()
    meshes: tuple[WeldedMesh, ...] = ()
    masonry: tuple[Masonry, ...] = ()
    retaining_walls: tuple[RetainingWall, ...] = ()
    tanks: tuple[Tank, ...] = ()
    thrusts: tuple[Thrust, ...] = ()

    @cached_property
    def member(self) -> dict[str, Member]:
        return {member.id: member for member in self.members}

    @cached_property
    def columns(self) -> tuple[Member, ...]:
        return tuple(member for member in self.members if member.kind == "column")

    @cached_property
    def beams(self) -> tuple[Member, ...]:
        """Floor beams and tie beams."""
        return tuple(member for member in self.members if member.kind != "column")

    @cached_property
    def at_node(self) -> dict[Point, tuple[Member, ...]]:
        meeting: dict[Point, list[Member]] = {}
        for member in self.members:
            meeting.setdefault(member.start, []).append(member)
            meeting.setdefault(member.end, []).append(member)
        return {node: tuple(members) for node, members in meeting.items()}

    @cached_property
    def footing_under(self) -> dict[Point, Footing]:
        return {node: footing for footing in self.footings for node in footing.carries}

    @cached_property
    def ribbed_or_meshed(self) -> frozenset[str]:
        """The slabs whose steel is, at least in part, in ribs or in a mesh rather than in bars of their own."""
        return frozenset(
            [*(slab for joist in self.joists for slab in joist.slabs), *(mesh.host for mesh in self.meshes)]
        )

    def level_near(self, elevation: float) -> Level:
        return min(self.levels, key=lambda level: abs(level.elevation - elevation))
