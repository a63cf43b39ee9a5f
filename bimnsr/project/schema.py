"""The project file, format 1."""

from typing import Literal, Self

from pydantic import Field, model_validator

from bimnsr.catalogue import Message
from bimnsr.project.layout_tables import Axes, Beams, Columns, Footings, Lot, Openings, Slabs, Source, Walls
from bimnsr.project.override_tables import ExtraLoad, FloorOverride, FloorZone, MemberOverride, SupportOverride
from bimnsr.project.retaining_tables import RetainingWalls
from bimnsr.project.stair_tables import Stairs
from bimnsr.project.tank_tables import Tanks
from bimnsr.settings import Settings
from bimnsr.settings.quantities import Coordinate

FORMAT = 1
MOST_CROSSINGS = 50_000  # of axes, at all levels: fifteen times those of a tower of 30 storeys and 10 × 10 bays


class ProjectFile(Settings):
    format: Literal[1]
    """Version of this file's format."""
    source: Source | None = None
    axes: Axes = Field(default_factory=Axes)
    levels: dict[str, Coordinate] = Field(default_factory=dict)
    """Each level's name and elevation. The lowest is the base."""
    columns: tuple[Columns, ...] = ()
    beams: tuple[Beams, ...] = ()
    slabs: tuple[Slabs, ...] = ()
    openings: tuple[Openings, ...] = ()
    walls: tuple[Walls, ...] = ()
    stairs: tuple[Stairs, ...] = ()
    retaining_walls: tuple[RetainingWalls, ...] = ()
    tanks: tuple[Tanks, ...] = ()
    footings: tuple[Footings, ...] = ()
    lot: Lot | None = None
    overrides: tuple[MemberOverride, ...] = ()
    floors: tuple[FloorOverride, ...] = ()
    zones: tuple[FloorZone, ...] = ()
    extra_loads: tuple[ExtraLoad, ...] = ()
    supports: tuple[SupportOverride, ...] = ()

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        if (count := len(self.axes.x) * len(self.axes.y) * len(self.levels)) > MOST_CROSSINGS:
            raise ValueError(Message("limits.crossings", {"count": count, "limit": MOST_CROSSINGS}))
        return self
