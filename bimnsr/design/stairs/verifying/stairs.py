"""The checks and findings of every stair that has supports."""

from collections.abc import Sequence

import numpy as np
import shapely

from bimnsr.analysis.gravity.stair_loads import dead_weight
from bimnsr.design.stairs.demands import STATIONS, Demands, shallow_bearing
from bimnsr.design.stairs.verifying.anchorage import seismic_checks
from bimnsr.design.stairs.verifying.placed import Placed
from bimnsr.design.stairs.verifying.runs import run_checks
from bimnsr.design.stairs.verifying.supports import footing_checks, wall_checks
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.findings import Finding, warning
from bimnsr.model.stair_shapes import bearings
from bimnsr.model.stairs import Stair
from bimnsr.model.units import KPA
from bimnsr.model.wall_tops import wall_tops
from bimnsr.nsr10.lateral_force import floor_acceleration
from bimnsr.settings import Settings

COLUMN_GAP = 0.01  # of the stair's height: the drift that A.6.4.1 allows
BETWEEN_FLOORS = 0.15  # of that height, from both floors


def verify(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    stairs = [stair for stair in building.stairs if stair.runs]
    hosted: dict[str, list[Bar]] = {stair.id: [] for stair in stairs}
    for bar in bars:
        if bar.host in hosted:
            hosted[bar.host].append(bar)
    checks = [check for stair in stairs for check in _checks(building, stair, hosted[stair.id], analysis, settings)]
    findings: list[Finding] = []
    if founded := [stair.id for stair in stairs if stair.footings]:
        findings.append(warning("stair.footings", pressure=KPA.of(shallow_bearing(settings))).about(members=founded))
    for stair in stairs:
        if columns := _touched_columns(building, stair):
            gap = COLUMN_GAP * (stair.top - stair.bottom)
            said = warning("stair.touches_columns", stair=stair.id, columns=", ".join(columns), gap=gap)
            findings.append(said.about(members=(stair.id, *columns)))
    return Verdict(governing(checks), tuple(findings))


def _checks(building: Building, stair: Stair, bars: list[Bar], analysis: Analysis, settings: Settings) -> list[Check]:
    checks, acceleration, weight = list[Check](), _acceleration(building, stair, analysis), dead_weight(stair)
    for run in stair.runs:
        demands = Demands(stair, run, bearings(building, run))
        placed = Placed(demands, bars)
        checks += [*run_checks(demands, placed, settings), *seismic_checks(demands, placed, acceleration, weight)]
    checks += [check for wall in stair.walls for check in wall_checks(stair, wall, bars)]
    return checks + [check for footing in stair.footings for check in footing_checks(stair, footing, bars, settings)]


def _acceleration(building: Building, stair: Stair, analysis: Analysis) -> float:
    """The greater of those of the floors at its ends (A.8.2.1), or that of the spectrum's plateau if none is rigid."""
    head = stair.runs[-1].seats[1].beam
    holder = next((top.wall.id for top in wall_tops(building) if top.id == head), head)
    structure = analysis.structure_of.get(holder, analysis.structures[0])
    floors = [d for d in structure.diaphragms if stair.bottom - 1 <= d.elevation <= stair.top + 1]
    if floors or not analysis.hazard:
        return max((max(floor.acceleration) for floor in floors), default=0.0)
    height = stair.top - structure.base
    return max(floor_acceleration(s.ground, s.plateau, height, structure.height) for s in analysis.hazard.spectra)


def _touched_columns(building: Building, stair: Stair) -> list[str]:
    """Those that a wall or a landing would hold between floors, and so make captive."""
    height = stair.top - stair.bottom
    low, high = stair.bottom + BETWEEN_FLOORS * height, stair.top - BETWEEN_FLOORS * height
    plans = [wall.plan for wall in stair.walls]
    for run in stair.runs:
        along = np.linspace(run.seats[0].at, run.seats[1].at, STATIONS)
        if len(between := along[(run.top(along) > low) & (run.top(along) < high)]) > 1:
            plans.append(run.plan(between[0], between[-1]))
    concrete = shapely.union_all(plans)
    storey = (column for column in building.columns if column.start[2] < high and column.end[2] > low)
    return [column.id for column in storey if concrete.distance(column.footprint()) < COLUMN_GAP * height]
