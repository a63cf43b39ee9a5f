"""Plans laid over one another in the building's own frame."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from bimnsr.catalogue import Message
from bimnsr.importers.dxf import alignment
from bimnsr.importers.dxf.alignment import MIN_SHARE, Fit
from bimnsr.importers.dxf.axes import crossings
from bimnsr.importers.dxf.files import listed
from bimnsr.importers.dxf.floors import centre_lines
from bimnsr.importers.dxf.plan import Plan
from bimnsr.importers.dxf.shapes import WALLS, motion
from bimnsr.importers.matrices import moved
from bimnsr.model.findings import Finding, error, info, warning
from bimnsr.model.geometry import Array, Placement

NEAR_ORIGIN = 50_000.0
MIN_CORNER_SHARE = 0.4  # rooms change from floor to floor more than columns do
MIN_MATCHES = 3
PLAINLY_BETTER = 0.2  # a regular grid fits itself upside down too, so a turn must fit this much more of it
QUARTERS = (math.pi / 2, -math.pi / 2, math.pi)


def stacked(plans: Sequence[Plan]) -> tuple[list[Plan], Placement, list[Finding]]:
    """The plans that belong to the building, in their order, and the way back to the file of the one that leads."""
    leader = _leader(plans)
    placed = {leader: leader.moved(_to_own_frame(leader))}
    findings = []
    laid: dict[str, list[str]] = {}
    for plan in sorted((plan for plan in plans if plan is not leader), key=lambda plan: -len(plan.columns)):
        fit, means = next(_fits(plan, list(placed.values())), (None, ""))
        if fit:
            placed[plan] = plan.moved(fit.matrix)
            if fit.unique:
                laid.setdefault(means, []).append(plan.name)
            else:
                findings.append(warning("drawing.stacked_unsure", plan=plan.name, by=Message(f"drawing.by_{means}")))
        elif (plan.title.names_level or plan.file != leader.file) and (plan.columns or not leader.columns):
            shift = np.subtract(placed[leader].extent.bounds[:2], plan.extent.bounds[:2])
            placed[plan] = plan.moved(motion(shift=shift))
            findings.append(error("drawing.not_stacked", plan=plan.name))
        else:
            findings.append(warning("drawing.view_unrelated", plan=plan.name))
    for means, names in laid.items():
        findings.append(info("drawing.stacked", plans=listed(names), by=Message(f"drawing.by_{means}")))
    return [placed[plan] for plan in plans if plan in placed], placement(placed[leader].to_plan), findings


def placement(to_plan: Array) -> Placement:
    back = np.linalg.inv(to_plan)
    x, y, z = (back[:3, 3] * math.hypot(*to_plan[:2, 0])).round(3).tolist()
    return Placement((x + 0.0, y + 0.0, z + 0.0), math.atan2(back[1, 0], back[0, 0]) + 0.0)


def _leader(plans: Sequence[Plan]) -> Plan:
    """Of the plans that show most of the structure, the one nearest the origin: the others are copies moved aside."""
    most = max(len(plan.columns) for plan in plans)
    full = [plan for plan in plans if 2 * len(plan.columns) >= most]
    full = [plan for plan in full if plan.title.names_level] or full
    if not most:
        largest = max(plan.extent.area for plan in full)
        full = [plan for plan in full if 2 * plan.extent.area >= largest]
    return min(full, key=lambda plan: (plan.file, round(math.hypot(*plan.extent.bounds[:2]), -3)))


def _to_own_frame(plan: Plan) -> Array:
    points = _named_crossings(plan)
    corners = np.array(list(points.values())) if points else plan.centres if plan.columns else _corners(plan)
    return own_frame(_angle(plan), corners if len(corners) else np.array([plan.extent.bounds[:2]]))


def own_frame(angle: float, points: Array) -> Array:
    """Turned to the building's directions with the origin at its least corner, unless it is square and near."""
    corner = moved(np.column_stack([points, np.zeros(len(points))]), motion(-angle)).min(axis=0)[:2]
    if not angle and np.abs(corner).max() <= NEAR_ORIGIN:
        return np.eye(4)
    return motion(-angle, -corner)


def _angle(plan: Plan) -> float:
    drawing = plan.drawing
    framing = drawing.having("axis", "beam", "tie_beam", *WALLS, "column")
    return alignment.dominant_angle(framing or drawing.shapes)


def _named_crossings(plan: Plan) -> dict[tuple[str, str], Array]:
    return dict(crossings([axis for axis in plan.axes if axis.name]))


def _corners(plan: Plan) -> Array:
    """Where walls and beams end, and the middles of footings."""
    ends = centre_lines([*(wall.strip for wall in plan.walls + plan.structural_walls), *plan.beam_strips]).reshape(
        -1, 2
    )
    middles = np.array([footing.area.polygon.centroid.coords[0] for footing in plan.footings]).reshape(-1, 2)
    return np.unique(np.vstack([ends, middles]).round(1), axis=0)


def _grid(plan: Plan) -> Array:
    return np.array([point for _, point in crossings(plan.axes)]).reshape(-1, 2)


def _fits(plan: Plan, placed: Sequence[Plan]) -> Iterator[tuple[Fit, str]]:
    """The ways to lay the plan over those already placed, the surest first."""
    names = {key: point for other in reversed(placed) for key, point in _named_crossings(other).items()}
    columns = np.unique(np.vstack([other.centres for other in placed]).round(1), axis=0)
    if fit := alignment.by_names(_named_crossings(plan), names):
        yield fit, "axes"
    turn = -_angle(plan)
    if plan.columns and len(columns):
        fit = alignment.by_pattern(plan.centres, columns, turn)
        if fit.share < 1 - PLAINLY_BETTER:
            turned = max((alignment.by_pattern(plan.centres, columns, turn + extra) for extra in QUARTERS), key=_share)
            fit = turned if turned.share > fit.share + PLAINLY_BETTER else fit
        if fit.share >= MIN_SHARE and fit.share * len(plan.columns) >= min(MIN_MATCHES, len(columns)) - 0.5:
            yield _settled(fit, plan, placed, turn), "columns"
    if len(grid := _grid(plan)) > MIN_MATCHES:
        fit = max((alignment.by_pattern(grid, _grid(other), turn) for other in placed), key=_share)
        if fit.share >= MIN_SHARE:
            yield fit, "axes"
    if len(corners := _corners(plan)) > MIN_MATCHES:
        fit = max((alignment.by_pattern(corners, _corners(other), turn) for other in placed), key=_share)
        if fit.share >= MIN_CORNER_SHARE:
            yield fit, "walls"
        if (fit := alignment.by_pattern(corners, columns, turn)).share >= MIN_SHARE:
            yield fit, "columns"


def _share(fit: Fit) -> float:
    return fit.share


def _settled(fit: Fit, plan: Plan, placed: Sequence[Plan], turn: float) -> Fit:
    """A smaller floor fits a regular grid in several places; its axes, walls and beams may tell which."""
    if fit.unique:
        return fit

    def everything(one: Plan) -> Array:
        return np.vstack([one.centres, _grid(one), _corners(one)])

    fuller = alignment.by_pattern(everything(plan), np.vstack([everything(other) for other in placed]), turn)
    return fuller if fuller.unique and fuller.share >= MIN_SHARE else fit
