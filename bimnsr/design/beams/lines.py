"""The beam lines of a building, each with its shape."""

import math
from collections.abc import Container
from dataclasses import dataclass
from typing import get_args

import numpy as np

from bimnsr.design.beams.flanges import Flange, flanges
from bimnsr.design.beams.shape import Bay, Carried, Seat, Shape, Web
from bimnsr.design.overstrength import transfer_members
from bimnsr.model.analysis import Analysis
from bimnsr.model.beam_lines import BeamLine, Crossing, Span, beam_lines
from bimnsr.model.building import Building
from bimnsr.model.forces import MY, SEISMIC_CASES
from bimnsr.model.geometry import Array, Axes, Ring
from bimnsr.model.materials import Grade
from bimnsr.model.members import Member
from bimnsr.model.sections import Circle, Ell, Rect, Section, Tee, bounds
from bimnsr.model.wall_supports import wall_goes_on
from bimnsr.model.walls import Wall
from bimnsr.nsr10.deflection import cracking_moment

LEAST_CLEAR_SPAN = 50.0  # what is shorter lies within its supports
TIE_BEAM_MOMENT_SHARE = 0.1  # of Mcr: a seismic moment beyond it makes a tie beam part of the frame


@dataclass(frozen=True, eq=False)
class Line:
    """`members` and `flanges` go with the shape's webs, and `supports` with its seats.

    `transfers` are the indices of the members that take the load of a discontinued column or wall.
    """

    shape: Shape
    axes: Axes
    members: tuple[Member, ...]
    flanges: tuple[Flange, ...]
    supports: tuple[Member | Wall | None, ...]
    transfers: tuple[int, ...] = ()

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(member.id for member in self.members)


def lines_of(
    building: Building, analysis: Analysis | None = None, without: Container[tuple[str, ...]] = ()
) -> list[Line]:
    """Without an analysis, shapes have no grade and no loads. `without` holds the `ids` of lines to leave out."""
    slabs = flanges(building)
    carrying = transfer_members(building) if analysis else frozenset()
    lines = []
    for line in beam_lines(building):
        if tuple(member.id for member in line.members) in without:
            continue
        beside = tuple(slabs[member.id] for member in line.members)
        shape = _shape(building, line, beside, analysis)
        supports = tuple(support.walls.wall if support.walls else support.element for support in line.supports)
        transfers = tuple(index for index, member in enumerate(line.members) if member.id in carrying)
        lines.append(Line(shape, line.axes, line.members, beside, supports, transfers))
    return lines


def web_bounds(section: Section) -> tuple[float, float, float, float]:
    """The rectangle that holds the stirrups: least y, least z, greatest y and greatest z from the centroid."""
    y0, z0, y1, z1 = bounds(section)
    match section:
        case Rect():
            return y0, z0, y1, z1
        case Tee(web=web):
            return -web / 2, z0, web / 2, z1
        case Ell(web=web):
            return y0, z0, y0 + web, z1
        case Circle(d=d):
            half = d / math.sqrt(8)
            return -half, -half, half, half


def _tidy(value: float) -> float:
    return round(value, 2) + 0.0


def _shape(building: Building, line: BeamLine, beside: tuple[Flange, ...], analysis: Analysis | None) -> Shape:
    ends = line.axes.to_local([(member.body_start, member.body_end) for member in line.members]).tolist()
    webs = []
    for i, (member, ((_, ya, za), (_, yb, zb))) in enumerate(zip(line.members, ends, strict=True)):
        y0, z0, y1, z1 = web_bounds(member.section)
        # A member that is slightly out of line keeps the part of its section that both its ends share.
        box = (y0 + max(ya, yb), z0 + max(za, zb), y1 + min(ya, yb), z1 + min(za, zb))
        start, end, y0, z0, y1, z1 = map(_tidy, (*line.nodes[i : i + 2], *box))
        edge = beside[i].sides == 1 and member.kind == "beam"
        webs.append(Web(start, end, y0, z0, y1, z1, member.concrete.fc, member.concrete.ec, edge))
    grade = _grade(building, line, analysis) if analysis else "DMI"
    seats = {support.at: _seat(building, line, support) for support in line.supports}
    bays = []
    for span in line.spans:
        left, right = (seats[end.at] if end else None for end in (span.left, span.right))
        bay = _bay(line, span, left, right, grade, analysis)
        if bay.length >= LEAST_CLEAR_SPAN:
            bays.append(bay)
    return Shape(
        tuple(webs),
        tuple(bays),
        tuple(seats.values()),
        _tidy(line.start),
        _tidy(line.end),
        tuple(_carried(line, crossing, webs) for crossing in line.carried),
        _point_loads(line, analysis) if analysis else (),
        grade,
        round(float(line.axes.basis[0, 2]), 5) + 0.0,
        line.members[0].kind == "tie_beam",
    )


def _grade(building: Building, line: BeamLine, analysis: Analysis) -> Grade:
    """That of the block that the line belongs to or ties; failing both, the most demanding in the building."""
    near = {other.id for m in line.members for node in (m.start, m.end) for other in building.at_node[node]}
    near |= {support.walls.wall.id for support in line.supports if support.walls}
    structures = [analysis.structure_of[id] for id in near if id in analysis.structure_of] or analysis.structures
    return max((structure.dissipation for structure in structures), key=get_args(Grade).index)


def _node(line: BeamLine, crossing: Crossing) -> int:
    return next((i for i, member in enumerate(line.members) if member.start == crossing.at), len(line.members))


def _soffit(line: BeamLine, crossing: Crossing, beam: Member) -> float:
    centre = beam.body_start if beam.start == crossing.at else beam.body_end
    return float(line.axes.to_local(centre)[2]) + bounds(beam.section)[1]


def _seat(building: Building, line: BeamLine, support: Crossing) -> Seat:
    at, near, far = map(_tidy, (line.nodes[_node(line, support)], support.near, support.far))
    across = line.axes.basis[1, :2].tolist()
    sides, above = [0.0], False
    for other in building.at_node[support.at]:
        away = other.end if other.start == support.at else other.start
        if other.kind == "column":
            above |= other.start == support.at
        else:
            sides.append(sum((b - a) * y for a, b, y in zip(support.at, away, across, strict=False)) / other.length)
    flanked = (min(sides) < -0.5, max(sides) > 0.5)
    element = support.element
    if support.walls:
        plan, reaches = _plan(line, np.array(support.walls.plan)), (True, wall_goes_on(building, support.at))
        return Seat("bearing" if line.rests_on(support) else "wall", at, near, far, plan, flanked, reaches)
    if element is None:
        return Seat("ground", at, near, far)
    if support.kind == "beam":
        return Seat("beam", at, near, far, flanked=flanked, soffit=_tidy(_soffit(line, support, element)))
    plan = _plan(line, element.body_corners[int(element.end == support.at), :, :2])
    founded = any(one.at == support.at for one in building.supports)
    return Seat("column", at, near, far, plan, flanked, (element.end == support.at, above), founded=founded)


def _plan(line: BeamLine, corners: Array) -> Ring:
    x, y = line.axes.basis[1, :2].tolist()
    plan = np.round((corners - line.axes.origin[:2]) @ np.array([[y, x], [-x, y]]), 1) + 0.0
    return tuple((along, across) for along, across in plan.tolist())


def _carried(line: BeamLine, crossing: Crossing, webs: list[Web]) -> Carried:
    node = _node(line, crossing)
    at, near, far = map(_tidy, (line.nodes[node], crossing.near, crossing.far))
    if crossing.element is None or crossing.kind == "column":
        return Carried(at, near, far, 0.0, column=True)
    web = webs[min(node, len(webs) - 1)]
    below = _soffit(line, crossing, crossing.element) - web.z0
    return Carried(at, near, far, round(min(max(1 - below / web.h, 0.0), 1.0), 3))


def _bay(
    line: BeamLine, span: Span, left: Seat | None, right: Seat | None, grade: Grade, analysis: Analysis | None
) -> Bay:
    at_ends = {crossing.at: crossing for crossing in line.carried}
    first, last = at_ends.get(span.members[0].start), at_ends.get(span.members[-1].end)
    start = first.far if first and not left else span.start
    end = last.near if last and not right else span.end
    fixed = [seat is not None and seat.rigid for seat in (left, right)]
    planted = any(c.kind == "column" and span.start <= (c.near + c.far) / 2 <= span.end for c in line.carried)
    resists = (any(fixed) or planted) and not span.on_wall
    if line.members[0].kind == "tie_beam":
        resists = resists and analysis is not None and _bent_by_earthquake(span, analysis)
    frame = resists and not span.cantilever
    confined = [resists and grade != "DMI" and (frame or held) for held in fixed]
    coupling = frame and all(side and side.walls and side.walls.in_plane for side in (span.left, span.right))
    return Bay(_tidy(start), _tidy(end), left, right, frame, (confined[0], confined[1]), coupling, span.on_wall)


def _bent_by_earthquake(span: Span, analysis: Analysis) -> bool:
    cases = [index for index, case in enumerate(analysis.forces.cases) if case in SEISMIC_CASES]
    for member in span.members:
        b, h = member.section.b, member.section.h
        slight = TIE_BEAM_MOMENT_SHARE * cracking_moment(member.concrete.fc, b * h**3 / 12, h / 2)
        forces = analysis.forces.members.get(member.id)
        if forces and forces.effects.magnitude[cases, :, MY].max(initial=0.0) > slight:
            return True
    return False


def _point_loads(line: BeamLine, analysis: Analysis) -> tuple[float, ...]:
    places = []
    for member, start, end in zip(line.members, line.nodes, line.nodes[1:], strict=False):
        if forces := analysis.forces.members.get(member.id):
            twice = forces.x[1:][forces.x[1:] == forces.x[:-1]]
            places += [_tidy(start + (end - start) * x / member.length) for x in twice.tolist()]
    return tuple(places)
