"""Every check of every column, and the strengths that their bars give."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from bimnsr.catalogue import Message
from bimnsr.design.columns.capacity import DIRECTIONS
from bimnsr.design.columns.demands import Demands, Loading
from bimnsr.design.columns.shear import shear_cases
from bimnsr.design.columns.verifying import hoop_checks, section_checks, shear_checks, vertical_checks
from bimnsr.design.columns.verifying.levels import Level, levels_between
from bimnsr.design.columns.verifying.lines import Lap
from bimnsr.design.columns.verifying.placed import PlacedColumn, PlacedStorey, placed_columns
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.findings import Finding, Severity
from bimnsr.model.forces import EndStrength, P, Strengths
from bimnsr.model.sections import Ell, Tee
from bimnsr.model.units import MM
from bimnsr.nsr10 import confinement
from bimnsr.settings import Settings

LEAST_PEDESTAL = 50.0
SEVERITIES: dict[str, Severity] = {
    "column.no_footing": "error",
    "column.pedestal_forces": "error",
    "column.captive": "warning",
    "column.flanged_torsion": "warning",
    "column.transfer": "info",
}


def verify(
    building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings, beam_strengths: Strengths
) -> Verdict:
    judge = _Judge(analysis, settings, beam_strengths)
    checks = governing(check for stack in placed_columns(building, bars, analysis) for check in judge.stack(stack))
    findings = (
        Finding(Message(name, {"count": len(members)}), SEVERITIES[name], tuple(members))
        for name, members in judge.noted.items()
    )
    return Verdict(checks, tuple(findings))


def strengths(building: Building, bars: Sequence[Bar], analysis: Analysis) -> Strengths:
    """Mn about each axis under the dead load; nothing, for a column without bars."""
    dead = analysis.forces.cases.index("D")
    found: dict[str, tuple[EndStrength, EndStrength]] = {}
    for placed in (placed for stack in placed_columns(building, bars, analysis) for placed in stack.storeys):
        member = placed.storey.member.id
        ends = [EndStrength(0.0, 0.0)] * 2
        for end, face in enumerate(placed.faces if placed.lines else ()):
            axial = analysis.forces.members[member].effects.centre[dead, -end, P]
            mz_positive, mz_negative, my_positive, my_negative = face.developed.nominal.strength(
                axial, DIRECTIONS
            ).tolist()
            ends[end] = EndStrength(my_positive, my_negative, mz_positive, mz_negative)
        found[member] = ends[0], ends[1]
    return found


class _Judge:
    """`noted` gathers the members of each finding."""

    def __init__(self, analysis: Analysis, settings: Settings, beam_strengths: Strengths) -> None:
        self.loading, self.pedestals = Loading(analysis, settings), analysis.forces.pedestals
        self.aggregate, self.beam_strengths = settings.materials.aggregate, beam_strengths
        self.noted: dict[str, list[str]] = {}

    def stack(self, stack: PlacedColumn) -> Iterator[Check]:
        for placed, laps in zip(stack.storeys, vertical_checks.laps_by_storey(stack), strict=True):
            storey = placed.storey
            demands = self.loading.on(storey)
            if storey.transfer:
                self._note("column.transfer", placed)
            if demands.torsion and isinstance(storey.member.section, Tee | Ell):
                self._note("column.flanged_torsion", placed)
            yield from section_checks.size_checks(storey)
            yield from section_checks.slenderness_checks(storey, demands, self.loading.names)
            yield section_checks.count_check(placed)
            if placed.lines:
                yield from section_checks.steel_checks(placed)
                yield from section_checks.strength_checks(placed, demands, self.loading.names)
                yield from vertical_checks.spacing_and_lap_checks(placed, laps, self.aggregate)
                yield from vertical_checks.anchorage_checks(placed)
                yield from self._hoops(placed, demands, [lap for found in laps.values() for lap in found])
        for lower, upper in pairwise(stack.storeys):
            yield from vertical_checks.seat_checks(lower, upper)
        yield from vertical_checks.crank_checks(stack)
        if stack.column.grounded and stack.storeys[0].lines:
            yield from self._base(stack.storeys[0])

    def _hoops(self, placed: PlacedStorey, demands: Demands, laps: list[Lap]) -> Iterator[Check]:
        storey, names = placed.storey, self.loading.names
        levels = _levels(placed)
        stretches = hoop_checks.stretches(storey, levels)
        yield from hoop_checks.spacing_checks(placed, levels, stretches)
        yield from hoop_checks.pattern_checks(placed, levels)
        yield from hoop_checks.lap_hoop_checks(placed, levels, laps)
        foot, head = placed.faces
        cases, captive = shear_cases(storey, demands, (foot.whole, head.whole), self.beam_strengths)
        yield from shear_checks.shear_checks(storey, cases, stretches, names)
        yield from shear_checks.torsion_checks(storey, cases, stretches)
        if captive and stretches:
            pairs = [(case, stretch) for case in captive for stretch in stretches]
            check = shear_checks.strength_check("column.captive_shear", storey, pairs, names)
            if check.ok or storey.structural_wall:
                yield check
            else:
                self._note("column.captive", placed)

    def _base(self, placed: PlacedStorey) -> Iterator[Check]:
        storey, footing = placed.storey, placed.stack.column.footing
        if footing is None:
            self._note("column.no_footing", placed)
            return
        if storey.member.start[2] - footing.top > LEAST_PEDESTAL and storey.member.start not in self.pedestals:
            self._note("column.pedestal_forces", placed)
        yield from vertical_checks.starter_checks(placed, footing)
        at_edge = footing.outline.polygon.exterior.distance(storey.member.footprint()) <= footing.thickness / 2
        if storey.grade == "DES" and (at_edge or storey.confined):
            yield _hoops_in_footing(placed, footing.top, math.inf if at_edge else confinement.INTO_FOOTING)

    def _note(self, finding: str, placed: PlacedStorey) -> None:
        self.noted.setdefault(finding, []).append(placed.storey.member.id)


def _levels(placed: PlacedStorey) -> list[Level]:
    """Those of the clear height, and of the pedestal under it."""
    storey, footing = placed.storey, placed.stack.column.footing
    if placed.index or footing is None:
        return levels_between(storey, placed.ties, storey.foot, storey.head)
    parts = [(-math.inf, storey.head)]
    if storey.below.beams:
        parts = [(-math.inf, storey.below.bottom), (storey.below.top, storey.head)]
    return [
        level
        for part in parts
        for level in levels_between(storey, placed.ties, *part)
        if level.elevation >= footing.top
    ]


def _hoops_in_footing(placed: PlacedStorey, top: float, depth: float) -> Check:
    """The widest gap in the first `depth` of the footing, or down to the bends of the starters if they are higher."""
    storey = placed.storey
    bends = max(line.bars[0].shaft[0][2] + line.bars[0].lower.radius for line in placed.lines)
    levels = [level for level in levels_between(storey, placed.ties, bends, storey.head) if level.elevation <= top]
    edges = [bends + 3 * placed.diameters[1], *(level.elevation for level in levels), top]
    gaps = [b - max(a, top - depth) for a, b in pairwise(edges)]
    limit = hoop_checks.end_limit(placed, levels[0].hoops) if levels else confinement.ALTERNATIVE_SPACING
    return Check("column.footing_hoops", storey.member.id, "C.21.12.2.3", round(max(gaps), 1), limit, MM)
