"""Where the footings lie: under every column and wall, inside the lot, clear of each other, and tied together."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.ops import substring

from bimnsr.design.foundations.base import Base
from bimnsr.design.foundations.runs import directions_held, heading, tie_headings
from bimnsr.design.foundations.wall_seats import WALL_BRIDGE
from bimnsr.model.checks import Check
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Outline
from bimnsr.model.units import M2, NONE, M
from bimnsr.model.walls import on_ground

SLACK = 1.0  # mm that outlines may differ by and still coincide


def layout_checks(base: Base) -> Iterator[Check]:
    building = base.building
    yield from _carried(base)
    yield from _walls_carried(base)
    yield from _overlaps(building.footings)
    if building.lot:
        yield from (within_lot(footing, building.lot) for footing in building.footings)
    yield from _tied(base)
    yield from _pile_spacing(base)


def within_lot(footing: Footing, lot: Outline) -> Check:
    shafts = [shapely.Point(pile.at).buffer(pile.diameter / 2) for pile in footing.piles]
    outside = shapely.union_all([footing.outline.polygon, *shafts]).difference(lot.polygon.buffer(SLACK))
    return Check("footing.lot", footing.id, "H.4.1", outside.area, 0.0, M2)


def _carried(base: Base) -> Iterator[Check]:
    """The part of each column's foot that has no footing under it."""
    for node, seat in base.seats.items():
        if seat.stretches:
            continue
        footing = base.building.footing_under.get(node)
        under = footing.outline.polygon.buffer(SLACK) if footing else shapely.Polygon()
        foot = seat.footprint if seat.column else shapely.Point(node[:2]).buffer(SLACK / 2)
        element = footing.id if footing else seat.element
        yield Check("footing.carries", element, "C.15.8.1", foot.difference(under).area, 0.0, M2, place=node)


def _walls_carried(base: Base) -> Iterator[Check]:
    """A doorway needs no footing."""
    carried = [seat for node, seat in base.seats.items() if seat.stretches and node in base.building.footing_under]
    for wall in on_ground(base.building.walls):
        own = {base.building.footing_under[seat.node] for seat in carried if wall in (s.wall for s in seat.stretches)}
        line = wall.line
        held = [line.intersection(footing.outline.polygon.buffer(SLACK)).buffer(WALL_BRIDGE + SLACK) for footing in own]
        doors = [substring(line, o.start, o.end) for o in wall.openings if o.bottom <= wall.bottom + SLACK]
        loose = line.difference(shapely.union_all([*held, *shapely.buffer(doors, SLACK)]))
        yield Check("footing.carries_wall", wall.id, "C.15.8.1", loose.length, 0.0, M)


def _overlaps(footings: Sequence[Footing]) -> Iterator[Check]:
    plans = [footing.outline.polygon.buffer(-SLACK / 2, join_style="mitre") for footing in footings]
    tree = shapely.STRtree(plans)
    for index, (footing, plan) in enumerate(zip(footings, plans, strict=True)):
        shared = sum(plan.intersection(plans[other]).area for other in tree.query(plan) if other != index)
        yield Check("footing.overlap", footing.id, "H.4.1", shared, 0.0, M2)


def _tied(base: Base) -> Iterator[Check]:
    """Each footing is tied in as many directions as the other footings of its structure lie in. A pier ties its own."""
    headings = tie_headings(base.building, base.below)
    for footing in base.building.footings:
        own = [node for node in footing.carries if node in headings]
        blocks = [block for block in base.blocks if not set(own).isdisjoint(block)]
        piers = {base.seats[node].pier for node in own} - {""}
        apart = (node for block in blocks for node in block if node not in own and base.seats[node].pier not in piers)
        others = np.array(list(apart)).reshape(-1, 3)
        if len(others):
            nearest = others[np.argsort(np.hypot(*(others[:, :2] - own[0][:2]).T), kind="stable")[:12]]
            needed = directions_held([heading(own[0], node) for node in nearest])
            held = directions_held([way for node in own for way in headings[node]])
            yield Check("footing.tied", footing.id, "A.3.6.4.2", needed, held, NONE)


def _pile_spacing(base: Base) -> Iterator[Check]:
    piles, study = [pile for f in base.building.footings for pile in f.piles], base.settings.foundations.piles
    if len(piles) > 1 and study:
        centres = np.array([pile.at for pile in piles])
        for pile, (_, nearest) in zip(piles, np.asarray(KDTree(centres).query(centres, k=2)[0]), strict=True):
            inputs = {"k": (study.spacing, NONE), "D": (pile.diameter, M)}
            least = study.spacing * pile.diameter
            yield Check("pile.spacing", pile.id, "H.4.4.1", least, float(nearest), M, inputs)
