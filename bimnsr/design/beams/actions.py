"""The envelope of a line's forces at its stations. The worst of several lines is the greatest of each field."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from bimnsr.design.beams.lines import Line
from bimnsr.design.beams.stations import BESIDE, Stations
from bimnsr.design.overstrength import has_transfers, overstrength_factors
from bimnsr.model.analysis import Analysis
from bimnsr.model.forces import MY, MZ, VY, VZ, Effects, P, T
from bimnsr.model.geometry import Array, Indices
from bimnsr.nsr10.seismic_beams import EARTHQUAKE_FACTOR

LATERAL_ARM = 0.3  # of the width: from the centre of the bars to the concrete that a weak-axis moment compresses
NEGLIGIBLE_MOMENT = 1e4  # 0.01 kN·m
_SIGNS = np.array([1.0, -1.0])[:, None, None]


@dataclass(frozen=True, slots=True, eq=False)
class Actions:
    """Factored forces, but for `dead` and `live`. Moments have a row for each face that they put in tension.

    `pull` is the tension that goes with `moment`: the axial force, and the weak-axis moment over its arm. Whatever
    its own arm up to h/2, no combination gives more than `moment + pull·arm`.
    `gravity_shear` is that of the simply supported span in the seismic combinations, upward on the left and on the
    right. `hung` holds the load of each thing carried. The last two fields index the strength combinations.
    """

    moment: Array
    pull: Array
    shear: Array
    doubled_shear: Array
    gravity_shear: Array
    torsion: Array
    compression: Array
    tension: Array
    lateral_moment: Array
    lateral_shear: Array
    dead: Array
    live: Array
    hung: Array
    moment_combination: Indices
    shear_combination: Indices


def worst_of(several: Sequence[Actions]) -> Actions:
    return Actions(**{f.name: np.max([getattr(one, f.name) for one in several], axis=0) for f in fields(Actions)})


class Loading:
    """The load factors of an analysis, ready to be applied to any line."""

    def __init__(self, analysis: Analysis) -> None:
        self.forces = analysis.forces
        self.names = tuple(combination.name for combination in analysis.strength)
        seismic = [combination for combination in analysis.strength if combination.seismic]
        self.strength = self.forces.factors(analysis.strength)
        self.amplified = {s.id: overstrength_factors(analysis, s) for s in analysis.structures if has_transfers(s)}
        self.structure_of = analysis.structure_of
        self.doubled = self.forces.factors([c.with_earthquake_times(EARTHQUAKE_FACTOR) for c in seismic])
        self.gravity = self.forces.factors([c.with_earthquake_times(0.0) for c in seismic])
        service = [{"D", "F", "H"}, {"L", "Lr"}, {"L", "G"}]
        self.service = np.array([[float(case in cases) for case in self.forces.cases] for cases in service])

    def covers(self, line: Line) -> bool:
        return all(member.id in self.forces.members for member in line.members)

    def actions(self, line: Line, stations: Stations) -> Actions:
        cases = self._cases(line, stations.x)
        factored = self._factored(line, stations, cases)
        low, magnitude = factored.low, factored.magnitude
        size = stations.sections
        tension = np.maximum(-low[..., P], 0.0)
        bending = _SIGNS * factored.centre[..., MY] + factored.spread[..., MY]
        pulled = bending + (tension + magnitude[..., MZ] / (LATERAL_ARM * size.b)) * size.h / 2
        moment = bending.max(axis=1)
        greatest = magnitude.max(axis=0)
        service = _component(cases, MY).combined(self.service)
        return Actions(
            moment=moment,
            pull=(pulled.max(axis=1) - moment) / (size.h / 2),
            shear=greatest[:, VZ],
            doubled_shear=_component(cases, VZ).combined(self.doubled).magnitude.max(axis=0, initial=0.0),
            gravity_shear=self._gravity_shear(cases, stations),
            torsion=greatest[:, T],
            compression=factored.high[..., P].max(axis=0, initial=0.0),
            tension=tension.max(axis=0),
            lateral_moment=greatest[:, MZ],
            lateral_shear=greatest[:, VY],
            dead=_SIGNS[:, 0] * service.centre[0] + service.spread[0],
            live=(_SIGNS * service.centre[1:] + service.spread[1:]).max(axis=1, initial=0.0),
            hung=self._hung(line),
            moment_combination=pulled.argmax(axis=1),
            shear_combination=magnitude[..., VZ].argmax(axis=0),
        )

    def _factored(self, line: Line, stations: Stations, cases: Effects) -> Effects:
        """A span that carries a column or a wall takes the overstrength that the columns under it do (A.3.6.12(b))."""
        plain, structure = cases.combined(self.strength), self.structure_of.get(line.members[0].id)
        if not line.transfers or structure is None or structure.id not in self.amplified:
            return plain
        carrying = np.isin(stations.web, line.transfers)[:, None]
        amplified = cases.combined(self.amplified[structure.id])
        return Effects(
            np.where(carrying, amplified.centre, plain.centre), np.where(carrying, amplified.spread, plain.spread)
        )

    def _cases(self, line: Line, x: Array) -> Effects:
        """The effects of each load case at places in ascending order."""
        stops = np.searchsorted(line.shape.web_index(x), np.arange(len(line.members) + 1))
        parts = []
        for member, web, a, b in zip(line.members, line.shape.webs, stops, stops[1:], strict=False):
            along = (x[a:b] - web.start) / (web.end - web.start) * member.length
            parts.append(self.forces.members[member.id].at(along))
        return Effects(np.hstack([part.centre for part in parts]), np.hstack([part.spread for part in parts]))

    def _gravity_shear(self, cases: Effects, stations: Stations) -> Array:
        if not len(self.gravity):
            return np.zeros((2, len(stations.x)))
        first, last = np.array([(part.start, part.stop - 1) for part in stations.of_bay]).T
        moments = cases.centre[..., MY]
        continuity = ((moments[:, last] - moments[:, first]) / (stations.x[last] - stations.x[first]))[:, stations.bay]
        # A patterned load's centre is half of its full value, and so is its share of the end moments.
        spread = cases.spread[..., VZ] + np.abs(continuity) * (cases.spread[..., VZ] > 0)
        simple = Effects(cases.centre[..., VZ] - continuity, spread).combined(self.gravity)
        return (_SIGNS * simple.centre + simple.spread).max(axis=1)

    def _hung(self, line: Line) -> Array:
        """The drop in shear at each thing carried."""
        webs = line.shape.webs
        loads = []
        for carried in line.shape.carried:
            x = carried.at + np.array([-BESIDE, BESIDE])
            shear = _component(self._cases(line, x), VZ)
            sides = np.array([1.0, -1.0]) * ((x > webs[0].start) & (x < webs[-1].end))
            centre, spread = shear.centre @ sides, np.abs(shear.spread @ sides)
            spread = np.maximum(spread, np.abs(centre) * (shear.spread.max(axis=1) > 0))
            loads.append(carried.hung * (self.strength @ centre + np.abs(self.strength) @ spread).max(initial=0.0))
        return np.array(loads, dtype=float)


def _component(effects: Effects, component: int) -> Effects:
    return Effects(effects.centre[..., component], effects.spread[..., component])
