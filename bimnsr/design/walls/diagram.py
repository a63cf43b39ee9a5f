"""The interaction diagrams and the boundary tests of walls as plain data, for a report to plot and tabulate."""

from collections.abc import Sequence

import numpy as np

from bimnsr.design.walls.bending import Bending
from bimnsr.design.walls.steel import phi_for
from bimnsr.design.walls.verifying.verdict import PlacedWalls
from bimnsr.mechanics.interaction_search import CoarseSurface
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.exhibits import Curve, EdgeTest, InteractionDiagram
from bimnsr.model.geometry import Array, as_point
from bimnsr.model.wall_shapes import cast_walls
from bimnsr.nsr10 import columns
from bimnsr.settings import Settings

TURN = np.linspace(0.0, 2 * np.pi, 121)
STEPS = np.linspace(0.0, 1.0, 13)[1:]


def exhibits(
    building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings, members: Sequence[str]
) -> tuple[dict[str, InteractionDiagram], tuple[EdgeTest, ...]]:
    """The diagram of the hardest-working pier of each of `members`, and the test of every edge in DMO and DES."""
    if not cast_walls(building):
        return {}, ()
    walls, diagrams = PlacedWalls(building, bars, analysis, settings), {}
    for member in members:
        own = (core for core in walls.placed.cores if any(leg.wall.id == member for leg in core.core.pier.legs))
        if sections := list(filter(None, map(walls.bending, own))):
            diagrams[member] = _diagram(member, max(sections, key=lambda bending: bending.governing.ratio))
    boundaries = walls.boundaries()
    limbs = (
        limb for core in walls.placed.cores[::-1] for limb in core.core.limbs if walls.loading.is_ductile(limb.wall)
    )
    return diagrams, tuple(boundaries.test(limb, end) for limb in limbs for end in (0, 1))


def _diagram(member: str, bending: Bending) -> InteractionDiagram:
    section, (points, combinations) = bending.section, bending.loads
    surface, governing = CoarseSurface(section, phi_for(bending.fy)), points[bending.governing.row]
    worst = {int(combinations[row]): row for row in np.argsort(surface.ratios(points), kind="stable")}
    loads = tuple((bending.loading.names[n], as_point(points[worst[n], [0, 2, 1]])) for n in sorted(worst))
    curves = _about(surface, 2), _about(surface, 1), _contour(surface, float(governing[0]))
    steel = (section.steel_area,) * 2
    return InteractionDiagram(member, *curves, loads, as_point(governing[[0, 2, 1]]), bending.governing.ratio, *steel)


def _about(surface: CoarseSurface, component: int) -> Curve:
    rays = np.zeros((len(TURN), 3))
    rays[:, 0], rays[:, component] = np.sin(TURN) * surface.scale[0], np.cos(TURN) * surface.scale[component]
    crushing = rays[:, 0] / columns.max_axial_strength(surface.section.squash_load)
    return _curve((rays / np.maximum(surface.ratios(rays), crushing)[:, None])[:, [component, 0]])


def _contour(surface: CoarseSurface, axial: float) -> Curve:
    """Outward along each bearing as far as the section holds."""
    ways, low, high = (
        np.column_stack([np.cos(TURN), np.sin(TURN)]) * surface.scale[1:],
        np.zeros(len(TURN)),
        np.ones(len(TURN)),
    )
    for _ in range(3):
        tried = low[:, None] + (high - low)[:, None] * STEPS
        moments = (tried[..., None] * ways[:, None]).reshape(-1, 2)
        fails = surface.ratios(np.insert(moments, 0, axial, axis=1)).reshape(tried.shape) > 1
        step = (high - low) / len(STEPS)
        high = tried[np.arange(len(TURN)), np.where(fails.any(axis=1), fails.argmax(axis=1), -1)]
        low = high - step
    return _curve((ways * low[:, None])[:, ::-1])


def _curve(points: Array) -> Curve:
    return tuple((x, y) for x, y in points.tolist())
