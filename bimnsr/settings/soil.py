"""`[soil]`: the figures of the soil study."""

from typing import Annotated

import numpy as np
from pydantic import Field, PlainValidator

from bimnsr.model.findings import InputError
from bimnsr.settings.quantities import angle, length, number, read_by, stress, unit_weight
from bimnsr.settings.table import Table

_DEPTH = length("m", 0.3, 15)
_PRESSURE = stress("kPa", 10, 5000)
DEPTH_TOLERANCE = 1.0


def _read_bearing(typed: object) -> tuple[tuple[float, float], ...]:
    if not isinstance(typed, list | tuple):
        return ((0.0, _PRESSURE(typed)),)
    pairs = [row for row in typed if isinstance(row, list | tuple) and len(row) == 2]
    rows = sorted((_DEPTH(depth), _PRESSURE(pressure)) for depth, pressure in pairs)
    if not rows or len({depth for depth, _ in rows}) != len(typed):
        raise InputError("foundations.bearing_table", typed=typed)
    return tuple(rows)


Bearing = Annotated[
    tuple[tuple[float, float], ...],
    PlainValidator(read_by(_read_bearing).func, json_schema_input_type=float | str | list[list[float | str]]),
]


class Soil(Table):
    bearing: Bearing
    """Allowable gross pressure: one value, or rows of depth and pressure, `[[1.0, 175], [2.0, "23 t/m2"]]`."""
    depth: Annotated[float, read_by(_DEPTH)] = Field(default=1.5)
    """Depth of the underside of new footings below the column bases."""
    seismic_increase: Annotated[float, read_by(number(1, 2))] = Field(default=1.0)
    """Factor that the study allows on pressures and pile capacities in combinations with earthquake."""
    weight: Annotated[float, read_by(unit_weight(8, 26))] = Field(default=18)
    """Unit weight of the soil and of the fill over footings."""
    base_friction: Annotated[float, read_by(number(0.1, 0.8))] = Field(default=0.35)
    """Coefficient of friction under footings."""
    subgrade: Annotated[float, read_by(unit_weight(200, 1_000_000))] | None = None
    """Modulus of subgrade reaction under a raft; by default 120 times the allowable pressure per metre."""
    cohesion: Annotated[float, read_by(stress("kPa", 0, 1000))] | None = None
    """Cohesion c, for the estimate of bearing capacity."""
    friction_angle: Annotated[float, read_by(angle(0, 50))] | None = None
    """Angle of friction φ, for the estimate of bearing capacity."""
    modulus: Annotated[float, read_by(stress("MPa", 0.5, 5000))] | None = None
    """Elastic modulus E, for the estimate of settlement."""
    poisson: Annotated[float, read_by(number(0, 0.5))] = Field(default=0.3)
    """Poisson's ratio, for the estimate of settlement."""

    def allowable(self, depth: float | None = None) -> float:
        """The allowable pressure at a depth, by default that of new footings. Above a table's first row it is nil."""
        depths, pressures = zip(*self.bearing, strict=True)
        depth = self.depth if depth is None else depth
        return float(np.interp(depth, depths, pressures)) if depth >= depths[0] - DEPTH_TOLERANCE else 0.0
