"""A section through a floor, along X."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.canvas import BELOW, LEFT, Pen
from bimnsr.exporters.drawing.shapes import NORMAL, box_of
from bimnsr.exporters.dxf.details.plan_frame import Plan
from bimnsr.model.floors import Slab
from bimnsr.model.grid import crossings
from bimnsr.model.members import Member
from bimnsr.model.ribs import Joist
from bimnsr.model.sections import bounds
from bimnsr.model.wall_tops import WallTop

TRIED = (0.3, 0.4, 0.6, 0.7, 0.2, 0.8, 0.35, 0.65, 0.5)  # shares of the floor's depth
BELOW_PLAN = 13.0  # on paper
WIDEST_CUT = 3.0  # in beam widths; a longer cut runs along the beam


def floor_section(
    plan: Plan, elevation: float | None, beams: Sequence[Member], slabs: Sequence[Slab], joists: Sequence[Joist]
) -> None:
    """Under the plan, taken across the most beams or walls and along none. A typical floor has no `elevation`."""
    if not beams:
        return
    left, low, right, high = box_of(plan.hull)
    footprints = np.array([beam.footprint() for beam in beams])

    def met_at(y: float) -> list[tuple[Member, float, float]]:
        cuts = shapely.bounds(shapely.clip_by_rect(footprints, left - 1, y, right + 1, y + 0.1)).tolist()
        return [(beam, cut[0], cut[2]) for beam, cut in zip(beams, cuts, strict=True) if cut[2] > cut[0]]

    def merit(y: float) -> int:
        return sum(1 if end - start < WIDEST_CUT * beam.section.b else -5 for beam, start, end in met_at(y))

    y = max((low + share * (high - low) for share in TRIED), key=merit)
    if not (met := met_at(y)):
        return
    symbols.cut_mark(plan.pen.turned(90), "A", y, -right - 2 * plan.pen.mm, -left + 2 * plan.pen.mm, both=True)

    webs, mm = [_web(beam, start, end, y) for beam, start, end in met], plan.pen.mm
    highest = max([*(web.bounds[3] for web in webs), *(slab.elevation for slab in slabs)])
    pen = plan.pen.turned(0.0, (0.0, low - BELOW_PLAN * mm - highest))
    solid = [*webs, *_cut_floor(plan, pen, slabs, joists, y)]
    whole = shapely.union_all(solid, grid_size=0.5)
    pen.outline(whole, layers.SLABS)
    start, bottom, end, top = whole.bounds
    for web, (beam, _, _) in zip(webs, met, strict=True):
        pen.fill(web, layers.CUT_FILL)
        pen.outline(web, layers.BEAMS)
        x0, z0, x1, _ = web.bounds
        pen.label(plan.job.mark(beam.wall.id if isinstance(beam, WallTop) else beam.id), [(((x0 + x1) / 2, z0), BELOW)])
    for x, _ in crossings(plan.job.building.axes, (0.0, y), (1.0, 0.0), start - 300, end + 300):
        pen.line([(x, bottom), (x, top + 4 * mm)], layers.AXES)
    pen.chain((x for _, *ends in met for x in ends), bottom - 9 * mm)
    spanning = [web for web, (beam, _, _) in zip(webs, met, strict=True) if not isinstance(beam, WallTop)]
    last = max(spanning or solid[len(webs) :] or webs, key=lambda part: part.bounds[2]).bounds
    pen.upright_chain((last[1], last[3]), end + 6 * mm, end + mm)
    if elevation is not None:
        symbols.level_mark(pen, (start - 5 * mm, elevation), elevation)
    pen.label("CORTE A", [((start - 3 * mm, bottom - 7 * mm), LEFT)], height=NORMAL, bold=True)


def _cut_floor(plan: Plan, pen: Pen, slabs: Sequence[Slab], joists: Sequence[Joist], y: float) -> list[BaseGeometry]:
    """Fills what the section cuts of slabs and ribs, and gives those shapes."""
    (left, _, right, _), mm = box_of(plan.hull), pen.mm
    solid: list[BaseGeometry] = []
    for slab in slabs:
        for part in shapely.get_parts(shapely.clip_by_rect(slab.outline.polygon, left, y, right, y + 0.1)):
            start, _, end, _ = part.bounds
            if slab.system == "light_roof":
                pen.line([(start, slab.elevation + mm), (end, slab.elevation + mm)], layers.HIDDEN)
            else:
                laid_out = slab.id in plan.job.building.ribbed_or_meshed
                depth = slab.solid_depth if laid_out else slab.thickness
                solid.append(shapely.box(start, slab.elevation - depth, end, slab.elevation))
                if laid_out or not slab.ribbed:
                    pen.fill(solid[-1], layers.LIGHT_FILL)
                if laid_out and slab.ribbed:
                    pen.line([(x, slab.elevation - slab.thickness) for x in (start, end)], layers.HIDDEN)
    for joist in joists:
        if not (cut := shapely.clip_by_rect(joist.footprint(), left, y, right, y + 0.1)).is_empty:
            solid.append(shapely.box(cut.bounds[0], joist.start[2] - joist.depth, cut.bounds[2], joist.start[2]))
            pen.fill(solid[-1], layers.LIGHT_FILL)
    return solid


def _web(beam: Member, start: float, end: float, y: float) -> BaseGeometry:
    axes, (_, low, _, high) = beam.body_axes, bounds(beam.section)
    along = (
        axes.basis[0, :2]
        @ (np.array([(start + end) / 2, y]) - axes.origin[:2])
        / (axes.basis[0, :2] @ axes.basis[0, :2])
    )
    z, upright = axes.origin[2] + along * axes.basis[0, 2], axes.basis[2, 2]
    return shapely.box(start, z + low / upright, end, z + high / upright)
