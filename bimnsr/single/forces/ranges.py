"""The readings of one member as a range of forces for each case, at stations that all cases share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bimnsr.model.findings import InputError
from bimnsr.model.forces import MY, MZ, VY, VZ
from bimnsr.model.geometry import Array
from bimnsr.single.forces.readings import Reading

PLANES = ((MY, VZ), (MZ, VY))
NEAR = 30.0  # between a station and a face that it stands for
SLACK = 0.25  # of the shear, by which the slope of the moments may miss it
NOISE = 500.0  # a shear that is only round-off


@dataclass(frozen=True, slots=True)
class Extent:
    """A member whose stations must reach from `first` to `last`. One that is named as its end lies at `end`.

    One row does for all of a member that is `uniform`.
    """

    length: float
    first: float
    last: float
    end: float
    uniform: bool = True


@dataclass(frozen=True, slots=True, eq=False)
class Range:
    """Of shape (stations, 6). It is `signed` if it came from one row at each station, and else it is an envelope."""

    low: Array
    high: Array
    signed: bool
    one_bound: bool
    place: str

    @property
    def middle(self) -> Array:
        return (self.low + self.high) / 2

    def times(self, signs: Array) -> "Range":
        ends = self.low * signs, self.high * signs
        return replace(self, low=np.minimum(*ends), high=np.maximum(*ends))

    def either_sign(self, components: Sequence[int]) -> "Range":
        size = np.maximum(np.abs(self.low), np.abs(self.high))
        chosen = np.isin(np.arange(6), components)
        return replace(self, low=np.where(chosen, -size, self.low), high=np.where(chosen, size, self.high))


def ranges_of(readings: Sequence[Reading], extent: Extent) -> tuple[Array, dict[str, Range]]:
    """The stations, of which that of a point load comes twice, and the range of each case."""
    series: dict[tuple[str, str], dict[float, list[Reading]]] = {}
    for reading in readings:
        series.setdefault((reading.case, reading.step), {}).setdefault(_station(reading, extent), []).append(reading)
    places = sorted({x for own in series.values() for x in own})
    twice: set[float] = set()
    for (case, _), own in series.items():
        if missing := [x for x in places if x not in own]:
            raise InputError("forces.station_missing", place=_first(own).place, case=case, x=missing[0] / 1000)
        twice |= _steps_in_shear(own, extent)
    _require_reach(places, extent, readings[0].place)
    stations = [(x, side) for x in places for side in ((0, -1) if x in twice else (0,))]
    ranges = {}
    for case in dict.fromkeys(case for case, _ in series):
        steps = {step: own for (name, step), own in series.items() if name == case}
        values = np.array([[own[x][side].values for x, side in stations] for own in steps.values()])
        bounds = {step[:3] for step in steps} & {"max", "min"}
        place = _first(next(iter(steps.values()))).place
        ranges[case] = Range(values.min(axis=0), values.max(axis=0), len(steps) == 1, len(bounds) == 1, place)
    return np.array([x for x, _ in stations]), ranges


def shear_signs(members: Sequence[tuple[Array, Sequence[Range]]]) -> Array:
    """What turns each shear into the slope of its moment: programs differ in it."""
    signs = np.ones(6)
    for moment, shear in PLANES:
        agreement = sum(
            float(np.diff(each.middle[:, moment]) @ (each.middle[1:, shear] + each.middle[:-1, shear]))
            for _, ranges in members
            for each in ranges
        )
        signs[shear] = -1.0 if agreement < 0 else 1.0
    return signs


def balances(x: Array, forces: Range, moment: int, shear: int) -> bool:
    """Whether the slope of the moments between stations lies between the shears at them."""
    apart = np.diff(x) > NEAR
    slope = np.diff(forces.middle[:, moment])[apart] / np.diff(x)[apart]
    pairs = np.stack([forces.middle[:-1, shear], forces.middle[1:, shear]])[:, apart]
    slack = SLACK * np.abs(forces.middle[:, shear]).max() + NOISE
    return bool(((slope >= pairs.min(axis=0) - slack) & (slope <= pairs.max(axis=0) + slack)).all())


def _first(series: dict[float, list[Reading]]) -> Reading:
    return next(iter(series.values()))[0]


def _station(reading: Reading, extent: Extent) -> float:
    x = extent.end * (reading.share or 0.0) if reading.x is None else reading.x
    if not -NEAR <= x <= extent.length + NEAR:
        raise InputError("forces.station_outside", place=reading.place, x=x / 1000, length=extent.length / 1000)
    return round(min(max(x, 0.0), extent.length), 1)


def _steps_in_shear(series: dict[float, list[Reading]], extent: Extent) -> set[float]:
    """Only a beam has them, and only between its ends. Any other row that comes twice is a slip."""
    steps = set()
    for x, readings in series.items():
        if len(distinct := {reading.values for reading in readings}) > 1:
            if extent.uniform or len(distinct) > 2 or x in (min(series), max(series)):
                raise InputError("forces.row_twice", place=readings[-1].place, case=readings[-1].case)
            steps.add(x)
    return steps


def _require_reach(places: Sequence[float], extent: Extent, place: str) -> None:
    if extent.uniform and len(places) == 1:
        return
    short = places[0] > extent.first + NEAR or places[-1] < extent.last - NEAR
    if short or (not extent.uniform and np.diff(places).max(initial=0.0) > 0.6 * extent.length):
        given = ", ".join(f"{x / 1000:g}" for x in places)
        reach = {"first": extent.first / 1000, "last": extent.last / 1000}
        raise InputError("forces.stations_short", place=place, given=given, **reach)
