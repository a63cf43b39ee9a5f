"""`[[retaining_walls]]`: cantilever and basement walls by their line."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bimnsr.catalogue import Message
from bimnsr.model.findings import InputError
from bimnsr.model.hazard import Hazard
from bimnsr.model.materials import Concrete
from bimnsr.model.retaining import Backfill, Profile, RetainingWall
from bimnsr.nsr10 import earth_pressure
from bimnsr.project.layout_tables import Line, Ordinate
from bimnsr.project.places import Gazetteer
from bimnsr.settings.quantities import ConcreteStrength, angle, length, number, read_by, stress, unit_weight
from bimnsr.settings.table import Table, folded

LEAST_HEIGHT, GREATEST_HEIGHT = 300.0, 15_000.0
LEAST_LENGTH = 1000.0
FLOOR_REACH = 300.0  # earth that stops this near under a floor is held by a wall that goes up to it

Projection = Annotated[float, read_by(length("m", 0, 12))]
PlateThickness = Annotated[float, read_by(length("cm", 10, 150))]
_read_elevation = length("m", -2000, 2000)


class Earth(Table):
    weight: Annotated[float, read_by(unit_weight(12, 26))]
    """Unit weight, taken as the saturated one below the water table."""
    friction_angle: Annotated[float, read_by(angle(10, 50))]
    """Effective angle of friction. Cohesion is not counted."""
    surcharge: Annotated[float, read_by(stress("kPa", 0, 200))]
    """Uniform load on the ground: traffic, neighbours and compaction (H.6.6). Write 0 if there is none."""
    slope: Annotated[float, read_by(angle(0, 45))] = Field(default=0)
    """Rise of the ground away from a retaining wall."""
    water: Ordinate | None = None
    """Level or elevation of the water table; by default the earth is drained (H.6.5)."""
    pressure: Literal["active", "at_rest"] | None = None
    """By default active behind a cantilever. Basement walls and tanks must take it at rest (H.6.4.4)."""
    coefficient: Annotated[float, read_by(number(0.1, 3))] | None = None
    """The soil study's coefficient of horizontal pressure, as for an overconsolidated soil."""
    kh: Annotated[float, read_by(number(0.01, 1))] | None = None
    """The soil study's seismic coefficient; by default 0.8 of the peak ground acceleration (Table H.5.2-1)."""


class RetainingWalls(Table):
    kind: Literal["cantilever", "basement"]
    """A free wall, or one that leans on the floors which it passes."""
    line: Line
    """A cantilever's exposed face, or its back if `heel = 0`. For a basement, the axis of the frame that it skirts."""
    earth_side: Literal["left", "right"]
    """Where the earth is, going along the line."""
    top: Ordinate
    """Level or elevation of the ground behind the wall."""
    foot: Ordinate | None = None
    """Level or elevation of the ground or floor before it; by default the lowest level."""
    earth: Earth
    """What it holds, from the soil study."""
    depth: Annotated[float, read_by(length("m", 0.3, 6))] | None = None
    """From `foot` down to the underside of its base; by default 1 m, or less over the frame's footings."""
    thickness: PlateThickness | None = None
    """Of the stem. By default it is sized, and one that fails is enlarged unless sizes are kept."""
    base_thickness: PlateThickness | None = None
    """Of the base, likewise."""
    toe: Projection | None = None
    """Reach of the base before the stem, which is kept as stated: 0 at a lot line. By default it is sized."""
    heel: Projection | None = None
    """Reach of the base behind the stem, likewise."""
    key: Annotated[float, read_by(length("m", 0, 2.5))] | None = None
    """Depth of a key under the base, likewise."""
    fc: ConcreteStrength | None = None
    """By default the project's."""
    name: str = ""
    """A name for the sheets and the report."""

    @model_validator(mode="after")
    def _key_has_a_base(self) -> Self:
        if self.key and self.heel == 0 and (self.toe == 0 or (self.toe is None and self.kind == "basement")):
            raise ValueError(Message("retaining.key_without_base"))
        return self


def elevation_of(places: Gazetteer, typed: Ordinate) -> float:
    """A level's name, or a length."""
    named = {folded(level.name): level.elevation for level in places.all_levels}
    if isinstance(typed, int) and str(typed) in named:
        raise InputError("retaining.level_or_length", number=typed)
    if isinstance(typed, str) and (folded(typed) in named or typed.strip()[:1].isalpha()):
        return places.levels([typed])[0].elevation
    return _read_elevation(typed)


def backfill_of(places: Gazetteer, earth: Earth, site: Hazard, *, yields: bool) -> Backfill:
    """Only a wall that `yields` may take the active pressure."""
    if earth.pressure == "active" and not yields:
        raise InputError("retaining.not_active")
    at_rest = round(earth_pressure.at_rest(earth.friction_angle, earth.slope), 2)
    if earth.coefficient and not yields and round(earth.coefficient, 2) < at_rest:
        raise InputError("retaining.below_rest", coefficient=earth.coefficient, least=at_rest)
    peak = max(spectrum.ground for spectrum in site.spectra)
    if earth.kh is not None and earth.kh < (least := earth_pressure.LEAST_SEISMIC_SHARE * peak) - 1e-3:
        raise InputError("retaining.kh_too_low", kh=earth.kh, least=least)
    return Backfill(
        earth.weight,
        earth.friction_angle,
        earth.surcharge,
        at_rest=earth.pressure == "at_rest" or not yields,
        kh=earth.kh or earth_pressure.SEISMIC_SHARE * peak,
        slope=earth.slope,
        water=None if earth.water is None else elevation_of(places, earth.water),
        coefficient=earth.coefficient,
    )


def retaining_walls_of(
    places: Gazetteer, site: Hazard, concrete: Concrete, entry: RetainingWalls, first_id: int, source_id: str
) -> Iterator[RetainingWall]:
    """A wall for each leg of the line."""
    ground = elevation_of(places, entry.top)
    foot = places.all_levels[0].elevation if entry.foot is None else elevation_of(places, entry.foot)
    if not LEAST_HEIGHT <= ground - foot <= GREATEST_HEIGHT:
        raise InputError("retaining.height", height=(ground - foot) / 1000)
    backfill = backfill_of(places, entry.earth, site, yields=entry.kind == "cantilever")
    if backfill.water is not None and backfill.water > ground:
        raise InputError("retaining.flooded")
    props = _props(places, foot, ground) if entry.kind == "basement" else ()
    given = {"thickness": entry.thickness, "base": entry.base_thickness}
    given |= {"toe": entry.toe, "heel": entry.heel, "key": entry.key}
    stated = {name: size for name, size in given.items() if size is not None}
    for index, leg in enumerate(places.path(entry.line), first_id):
        start, end = leg if entry.earth_side == "right" else leg[::-1]
        if (run := math.dist(start, end)) < LEAST_LENGTH:
            raise InputError("retaining.short", length=run / 1000)
        yield RetainingWall(
            f"MCON{index}",
            start,
            end,
            (0.0, run),
            ground,
            foot,
            foot - (entry.depth or earth_pressure.LEAST_DEPTH),
            backfill,
            concrete,
            Profile(**stated),
            frozenset([*stated, *(["depth"] if entry.depth else [])]),
            props,
            name=entry.name,
            source_id=source_id,
        )


def _props(places: Gazetteer, foot: float, ground: float) -> tuple[float, ...]:
    """The levels that it passes. Whether each has a floor to lean on is settled when the wall is laid out."""
    elevations = (level.elevation for level in places.all_levels)
    props = tuple(z for z in elevations if foot <= z <= ground + FLOOR_REACH)
    if not props or props[-1] < foot + LEAST_HEIGHT:
        raise InputError("retaining.no_floor_above")
    return props
