"""`[[tanks]]`: rectangular tanks and pools."""

import math
from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from bimnsr.catalogue import Message
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Point2
from bimnsr.model.hazard import Hazard
from bimnsr.model.materials import Concrete
from bimnsr.model.tanks import Shaking, Tank, Thicknesses
from bimnsr.nsr10.lateral_force import floor_acceleration
from bimnsr.project.layout_tables import Area, Ordinate
from bimnsr.project.places import Gazetteer
from bimnsr.project.retaining_tables import Earth, PlateThickness, backfill_of, elevation_of
from bimnsr.settings.quantities import AreaLoad, ConcreteStrength, length, number, read_by
from bimnsr.settings.table import Table

LEAST_SIDE, GREATEST_SIDE = 1000.0, 60_000.0
SQUARE = 5.0  # mm by which a corner may miss the rectangle
VERTICAL_SHARE = 2 / 3  # of the horizontal spectrum (A.2.8.1)
LEAST_VERTICAL = 0.2  # of the plateau (ACI 350.3-06, 4.1.4)

Depth = Annotated[float, read_by(length("m", 0.3, 10))]


class Tanks(Table):
    area: Area
    """Two opposite corners of the walls' centre lines, or all four in order."""
    level: str | None = None
    """The level on whose beams its walls stand."""
    bottom: Ordinate | None = None
    """Or the elevation of the underside of its floor, on the ground."""
    height: Depth
    """Clear height inside."""
    water: Depth
    """Greatest depth of the water."""
    lid: bool = True
    """Whether a slab is cast over it with its walls. A pool has none."""
    may_spill: bool = False
    """Whether the waves of an earthquake may go over the walls of an open tank, as in a pool."""
    exposure: Literal["normal", "severe"] = "normal"
    """Severe is a pH of 5 or less, or sulphates over 1,000 ppm (C.23-C.10.6.4.5)."""
    ground: Ordinate | None = None
    """Level or elevation of the ground round a buried tank."""
    earth: Earth | None = None
    """What it is buried in, from the soil study."""
    wall_thickness: PlateThickness | None = None
    """By default it is sized, and one that fails is enlarged unless sizes are kept."""
    floor_thickness: PlateThickness | None = None
    """Likewise."""
    lid_thickness: PlateThickness | None = None
    """Likewise."""
    ledge: Annotated[float, read_by(length("m", 0, 3))] | None = None
    """Reach of a floor on the ground beyond the walls, which is kept as stated. By default what stability needs."""
    lid_dead: AreaLoad = Field(default=0)
    """Finishes and equipment on the lid."""
    lid_live: AreaLoad = Field(default=1.8)
    """Live load on the lid, or the earth's surcharge if that is greater and the lid is not above the ground."""
    r: Annotated[float, read_by(number(1, 3))] = Field(default=2)
    """Divides the impulsive forces on the box itself. The frame of an elevated tank takes `seismic.r0`."""
    fc: ConcreteStrength | None = None
    """By default the project's, and at least what C.23 asks."""
    name: str = ""
    """A name for the sheets and the report."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.level is None) == (self.bottom is None):
            raise ValueError(Message("project.exactly_one", {"keys": "level, bottom"}))
        if self.water > self.height:
            raise ValueError(Message("tank.overfull"))
        if (self.ground is None) != (self.earth is None) or (self.earth and self.earth.slope):
            raise ValueError(Message("tank.ground_and_earth"))
        if self.level is not None and (self.earth or self.ledge):
            raise ValueError(Message("tank.not_on_ground"))
        return self


def tank_of(places: Gazetteer, site: Hazard, concrete: Concrete, entry: Tanks, index: int, source_id: str) -> Tank:
    level = places.levels([entry.level])[0] if entry.level is not None else None
    seat = level.elevation if level else elevation_of(places, entry.bottom or 0.0)
    centre, sides, angle = _rectangle(places, entry)
    given = {"wall": entry.wall_thickness, "floor": entry.floor_thickness, "ledge": entry.ledge}
    given |= {"lid": entry.lid_thickness if entry.lid else None}
    stated = {name: size for name, size in given.items() if size is not None}
    tank = Tank(
        f"TANQUE{index}",
        centre,
        sides,
        seat,
        entry.height,
        entry.water,
        entry.lid,
        concrete,
        _shaking(places, site, level.elevation if level else None, entry.r),
        Thicknesses(**stated),
        frozenset(stated),
        angle,
        level.name if level else "",
        lid_dead=entry.lid_dead * entry.lid,
        lid_live=entry.lid_live * entry.lid,
        may_spill=entry.may_spill,
        severe=entry.exposure == "severe",
        name=entry.name,
        source_id=source_id,
    )
    if entry.earth is None or entry.ground is None:
        return tank
    backfill, ground = backfill_of(places, entry.earth, site, yields=False), elevation_of(places, entry.ground)
    if ground <= seat:
        raise InputError("tank.above_ground")
    if backfill.water is not None and backfill.water > ground:
        raise InputError("retaining.flooded")
    return replace(tank, backfill=backfill, ground=ground)


def _rectangle(places: Gazetteer, entry: Tanks) -> tuple[Point2, tuple[float, float], float]:
    """Its centre, its sides, and the least turn from X to the first of them."""
    ring = np.array(places.outline(entry.area).outer)
    dx, dy = ring[1] - ring[0]
    angle = (math.atan2(dy, dx) + math.pi / 4) % (math.pi / 2) - math.pi / 4
    centre, cos, sin = ring.mean(axis=0), math.cos(angle), math.sin(angle)
    reaches = np.abs((ring - centre) @ np.array([[cos, -sin], [sin, cos]]))
    first, second = (2 * reaches.mean(axis=0)).round(1).tolist()
    if len(ring) != 4 or np.ptp(reaches, axis=0).max() > SQUARE:
        raise InputError("tank.not_rectangular")
    if min(first, second) < max(LEAST_SIDE, 2 * (entry.wall_thickness or 0.0)) or max(first, second) > GREATEST_SIDE:
        raise InputError("tank.sides", first=first / 1000, second=second / 1000)
    return (float(centre[0]), float(centre[1])), (first, second), angle


def _shaking(places: Gazetteer, site: Hazard, elevation: float | None, r: float) -> Shaking:
    """The box is stiff, so it takes the plateau; on a floor, what A.8.2.1 makes of that, if it is more."""
    plateau = acceleration = max(spectrum.plateau for spectrum in site.spectra)
    base, roof = places.all_levels[0].elevation, places.all_levels[-1].elevation
    if elevation is not None and roof > base:
        ground = max(spectrum.ground for spectrum in site.spectra)
        acceleration = max(plateau, floor_acceleration(ground, plateau, elevation - base, roof - base))
    return Shaking(acceleration, r, max(VERTICAL_SHARE / r, LEAST_VERTICAL) * plateau, site.spectra)
