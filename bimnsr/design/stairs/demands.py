"""The forces for which a stair is designed, and the limits that it keeps."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.analysis.gravity.stair_loads import CONTINUOUS_SHEAR, RunLoads, SpanLoad, reactions, run_loads
from bimnsr.model.geometry import Array
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.stair_shapes import Bearing
from bimnsr.model.stairs import Block, Run, Stair
from bimnsr.model.units import KPA
from bimnsr.nsr10 import cover
from bimnsr.nsr10.combinations import strength_formulas
from bimnsr.nsr10.slabs import DISCONTINUOUS_EDGE_SHARE
from bimnsr.settings import Settings

HOGGING_REACH = 1 / 4  # of the clear span
STATIONS = 41
LONGEST_HOOK = 20.0  # diameters of tail, beyond which a bar is developed by its length round the bend
SHALLOW_BEARING = 100 * KPA.size  # the most asked of the ground or fill just under the floor


@dataclass(frozen=True)
class Demands:
    """A run spans simply, so it needs no help from its seats. They may restrain it all the same, so it also hogs.

    The hogging moment is a third of the sagging one (C.13.9.4.2), or all of it where the slab goes on.
    """

    stair: Stair
    run: Run
    bearings: tuple[Bearing, Bearing]

    @cached_property
    def loads(self) -> RunLoads:
        return run_loads(self.stair, self.run)

    @property
    def fc(self) -> float:
        assert self.stair.concrete
        return self.stair.concrete.fc

    @property
    def faces(self) -> tuple[float, float]:
        return self.bearings[0].end, self.bearings[1].start

    @cached_property
    def stations(self) -> Array:
        return np.linspace(*self.faces, STATIONS)

    @cached_property
    def factored(self) -> tuple[str, SpanLoad]:
        """The heavier of the combinations of dead and live load alone."""
        formulas = [(name, f) for name, f in strength_formulas(half_live=False) if not f.keys() & {"W", "E"}]
        combined = [(name, self.loads.combined(f["D"], f.get("L", 0.0))) for name, f in formulas]
        return max(combined, key=lambda pair: sum(pair[1].reactions))

    @cached_property
    def peak(self) -> float:
        return float(self.sagging(np.linspace(*self.faces, 10 * STATIONS)).max())

    def sagging(self, along: ArrayLike) -> Array:
        return np.maximum(self.factored[1].moment(along), 0.0)

    def hogging(self, along: ArrayLike) -> Array:
        reach = HOGGING_REACH * (self.faces[1] - self.faces[0])
        moments = [
            (1.0 if seat.continuous else DISCONTINUOUS_EDGE_SHARE) * (1 - np.abs(np.asarray(along) - face) / reach)
            for seat, face in zip(self.run.seats, self.faces, strict=True)
        ]
        return np.asarray(self.peak * np.maximum(np.maximum(*moments), 0.0))

    def shear(self, along: ArrayLike) -> Array:
        continuous = any(seat.continuous for seat in self.run.seats)
        return np.abs(self.factored[1].shear(along)) * (CONTINUOUS_SHEAR if continuous else 1.0)


def slab_cover(db: float, settings: Settings) -> float:
    return cover.exposed(db) if settings.detailing.exposure == "exposed" else cover.slab_interior(db)


def carried(stair: Stair, block: Block) -> tuple[float, float]:
    """The dead and the live load on a footing, or at the foot of a wall."""
    ends = [end for end in reactions(stair) if block in (end.seat.wall, end.seat.footing)]
    walls = dict.fromkeys(end.seat.wall for end in ends if end.seat.wall)
    more = CONTINUOUS_SHEAR if any(end.seat.continuous for end in ends) else 1.0
    dead = more * sum(end.dead for end in ends) + CONCRETE_WEIGHT * sum(wall.volume for wall in walls)
    return dead, more * sum(end.live for end in ends)


def soil_pressure(stair: Stair, footing: Block) -> float:
    return sum(carried(stair, footing)) / (footing.length * footing.width) + CONCRETE_WEIGHT * footing.height


def shallow_bearing(settings: Settings) -> float:
    return min(SHALLOW_BEARING, *(pressure for _, pressure in settings.soil.bearing))
