"""What the foundation adds to the analysis: the tie force, the bending of straps, and the forces in pedestals."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bimnsr.design.foundations.base import Base, loaded_footings
from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.runs import Run
from bimnsr.design.foundations.seats import DOWN, THRUST, TILT, column_on
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.forces import MY, MZ, SEISMIC_CASES, VY, VZ, Effects, MemberForces, P
from bimnsr.model.geometry import Array, Point
from bimnsr.model.members import Member
from bimnsr.nsr10.tie_beams import tie_force
from bimnsr.settings import Settings


def with_tie_actions(building: Building, analysis: Analysis, settings: Settings) -> Analysis:
    base, footings = loaded_footings(building, analysis, settings)
    members = dict(analysis.forces.members)

    def add(member: Member, amount: Effects, shape: Array) -> None:
        """`amount` by case, times `shape` by station and component."""
        known = members[member.id]
        centre = known.effects.centre + amount.centre[:, None, None] * shape
        spread = known.effects.spread + amount.spread[:, None, None] * np.abs(shape)
        members[member.id] = MemberForces(known.x, Effects(centre, spread))

    per_unit_force = _seismic_share(analysis)
    for member, force in _tie_forces(base).items():
        add(building.member[member], Effects(0 * per_unit_force, force * per_unit_force), np.eye(6)[P])
    pedestals: dict[Point, Effects] = {}
    for loaded in footings:
        moments = loaded.strap_moments
        for number, run in enumerate(loaded.straps.runs):
            for bent, shape in _unit_strap(building, analysis, run):
                add(bent, Effects(moments.centre[:, number], moments.spread[:, number]), shape)
        pedestals.update(_pedestals(loaded))
    return replace(analysis, forces=replace(analysis.forces, members=members, pedestals=pedestals))


def _seismic_share(analysis: Analysis) -> Array:
    """The spread by case that comes to at least 1 in every seismic combination."""
    seismic = np.array([case in SEISMIC_CASES for case in analysis.forces.cases], dtype=float)
    totals = np.abs(analysis.forces.factors(analysis.strength)) @ seismic
    return seismic / min(totals[totals > 0], default=1.0)


def _tie_forces(base: Base) -> dict[str, float]:
    """A.3.6.4.2, on the greatest factored load of the footing at either end; of the column, within one footing."""
    factors = base.analysis.forces.factors(base.analysis.strength)
    loads = {node: seat.loads.combined(factors).high[:, DOWN] for node, seat in base.seats.items()}
    forces: dict[str, float] = {}
    for node, runs in base.runs.items():
        footing = base.building.footing_under.get(node)
        aa = max((structure.aa for structure in base.structures_on([node])), default=0.0)
        for run in runs:
            carried = footing.carries if footing and run.end not in footing.carries else (node,)
            force = tie_force(aa, float(np.sum([loads[at] for at in carried if at in loads], axis=0).max()))
            for member in run.members:
                forces[member.id] = max(forces.get(member.id, 0.0), force)
    return forces


def _unit_strap(building: Building, analysis: Analysis, run: Run) -> Iterator[tuple[Member, Array]]:
    """The forces by station that a unit strap moment puts in the run, and in any column between it and its support."""
    for member in run.members:
        start, end = (np.subtract(node[:2], run.nodes[0][:2]) @ run.direction for node in (member.start, member.end))
        x = analysis.forces.members[member.id].x
        slope = (end - start) / member.length * run.shear
        shape = np.zeros((len(x), 6))
        shape[:, MY], shape[:, VZ] = start * run.shear - 1 + slope * x, slope
        yield member, shape
    node = run.start
    while node != run.nodes[0] and (stub := column_on(building, node)):
        yield stub, _to_column(stub) @ np.array([run.shear, 0.0, 0.0, *run.direction])
        node = stub.end


def _pedestals(loaded: LoadedFooting) -> Iterator[tuple[Point, Effects]]:
    for index, seat in enumerate(loaded.seats):
        strapped = any(run.start == seat.node for run in (*loaded.straps.runs, *(r for r in loaded.ties if r.holds)))
        if seat.column and (seat.level > loaded.footing.top or strapped):
            loads, turn = loaded.on_top(index, min(loaded.footing.top, seat.level)), _to_column(seat.column)
            yield seat.node, Effects(loads.centre @ turn.T, loads.spread @ np.abs(turn).T)


def _to_column(column: Member) -> Array:
    """From the load of a seat to the forces in the column that brings it."""
    cos, sin = math.cos(column.rotation), math.sin(column.rotation)
    turn = np.zeros((6, 5))
    turn[P, DOWN] = 1.0
    turn[MZ, TILT], turn[MY, TILT] = (cos, sin), (-sin, cos)
    turn[VY, THRUST], turn[VZ, THRUST] = (-cos, -sin), (sin, -cos)
    return turn
