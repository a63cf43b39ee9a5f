"""The interaction diagrams and the boundary tests of walls as plain data, for a report to plot and tabulate."""

from collections.abc import Sequence

import numpy as np

from bimnsr.design.walls.bending import Bending
from bimnsr.design.walls.steel import phi_for
from bimnsr.design.walls.verifying.verdict import PlacedWalls
from bimnsr.mechanics.interaction_search import coarse_contours, coarse_strengths
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.exhibits import Curve, EdgeTest, InteractionDiagram
from bimnsr.model.geometry import Array, as_point
from bimnsr.model.wall_shapes import cast_walls
from bimnsr.nsr10 import columns, strength_factors
from bimnsr.settings import Settings

CURVE_POINTS = 61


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
    section, phi, (points, combinations) = bending.section, phi_for(bending.fy), bending.loads
    ratios = np.hypot(*points[:, 1:].T) / np.maximum(coarse_strengths(section, phi, points), 1.0)
    worst = {int(combinations[row]): row for row in np.argsort(ratios, kind="stable")}
    loads = tuple((bending.loading.names[n], as_point(points[worst[n], [0, 2, 1]])) for n in sorted(worst))
    governing = points[bending.governing.row]
    pull = -strength_factors.TENSION_CONTROLLED * section.tensile_strength
    axial = np.linspace(pull, columns.max_axial_strength(section.squash_load), CURVE_POINTS)

    def about(way: tuple[float, float]) -> Curve:
        senses = (np.column_stack([axial, np.tile(np.multiply(way, 2 * sign), (len(axial), 1))]) for sign in (1, -1))
        positive, negative = (coarse_strengths(section, phi, sense) for sense in senses)
        return _curve(np.vstack([np.column_stack([positive, axial]), np.column_stack([-negative, axial])[::-1]]))

    contour = _curve(coarse_contours(section, phi, governing[:1])[0, :, ::-1])
    curves, steel = (about((0.0, 1.0)), about((1.0, 0.0)), contour), (section.steel_area,) * 2
    return InteractionDiagram(member, *curves, loads, as_point(governing[[0, 2, 1]]), bending.governing.ratio, *steel)


def _curve(points: Array) -> Curve:
    return tuple((x, y) for x, y in points.tolist())
