"""Footings for all the supports under one system: kept or enlarged, joined where they meet, and of few types."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, permutations, product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.foundations.caps import pile_cap
from bimnsr.design.foundations.layout_checks import within_lot
from bimnsr.design.foundations.names import unique_id, without_level
from bimnsr.design.foundations.outlines import GAP, USUAL_OVERHANG, rectangle
from bimnsr.design.foundations.plan import FAR, Frame, Plan
from bimnsr.design.foundations.proportioning import LEAST_THICKNESS, Sizer, volume
from bimnsr.mechanics.indices import components, grouped
from bimnsr.model.foundations import Footing, FootingKind
from bimnsr.model.geometry import Outline, Point
from bimnsr.settings.foundations import Piles

FEW = 4
LONGEST_COMBINED = 4500.0  # between two columns
PASSES = 8
TYPE_EXCESS = 1.35  # the most concrete, over what it needs, that a footing may take to share a type
RAFT_WIDTH = 2500.0  # columns spread less than this across a footing stand in a row
_BY_ECCENTRICITY: tuple[FootingKind, ...] = ("isolated", "edge", "corner")
_RECTANGLES = (*_BY_ECCENTRICITY, "strip")


@dataclass(frozen=True, eq=False)
class Arrangement:
    """`fixed` footings may not change. With `piles`, those that are sized anew become caps."""

    sizer: Sizer
    fixed: tuple[Footing, ...]
    piles: Piles | None
    taken: frozenset[str]

    def draft(self, nodes: Sequence[Point], parts: Sequence[Footing] = ()) -> Footing:
        """A footing to be sized. It takes the id, the levels and the concrete of any that the architect drew."""
        base = self.sizer.base
        if drawn := [part for part in parts if not part.proposed]:
            top = min(*(part.top for part in drawn), *(node[2] for node in nodes)) if len(parts) > 1 else drawn[0].top
            thickness = max(top - min(part.bottom for part in drawn), LEAST_THICKNESS)
            return replace(drawn[0], outline=_hull(drawn), carries=tuple(nodes), top=top, thickness=thickness)
        seats = [base.seats[node] for node in nodes]
        columns = [seat.column for seat in seats if seat.column]
        walls = [stretch.wall for seat in seats for stretch in seat.stretches]
        concretes = [*(column.concrete for column in columns), *(wall.concrete for wall in walls if wall.concrete)]
        concrete = max(concretes, key=lambda concrete: concrete.fc, default=base.settings.materials.concrete())
        place = f"{nodes[0][0] / 1000:.2f},{nodes[0][1] / 1000:.2f}"
        place = without_level(columns[0]) if columns else walls[0].id if walls else place
        lowest = min(node[2] for node in nodes) - base.settings.soil.depth
        top = min(lowest + LEAST_THICKNESS, self.sizer.headroom(nodes))
        name = unique_id(f"Z-{place}", set(self.taken))
        return Footing(name, "isolated", Outline(()), top, LEAST_THICKNESS, concrete, tuple(nodes), proposed=True)

    def sized(self, draft: Footing) -> Footing:
        cap = self.piles and pile_cap(self.sizer, draft, self.piles, ())
        return cap or self._named(self.sizer.spread_footing(draft))

    def networked(self, draft: Footing, largest_area: float) -> Footing:
        """Strips under all its walls, in one piece."""
        return replace(replace(self.sizer, largest_area=largest_area).strip_network(draft), kind="strip")

    def acceptable(self, footing: Footing) -> bool:
        return self._placed(footing) and self.sizer.passes(footing)

    def mended(self, footing: Footing) -> Footing:
        """A footing that fails is thickened if that is enough, and else sized anew; a raft grows from its outline."""
        sizer = self.sizer
        if self.acceptable(footing):
            return footing
        if self._placed(footing) and sizer.passes(thicker := sizer.thickened(footing)):
            return thicker
        if footing.carries and (footing.proposed or self.piles or not sizer.base.load(footing).flexible):
            return self.sized(self.draft(footing.carries, [footing]))
        seats = [sizer.base.seats[node].ground for node in footing.carries]
        drawn = shapely.union_all([footing.outline.polygon, *seats])
        spot = sizer.spot(footing)
        return sizer.widened(footing, lambda more: spot.clipped(drawn.buffer(more, join_style="mitre")), 0.0)

    def settled(self, footings: Sequence[Footing]) -> list[Footing]:
        """Join the footings that meet and mend those that the straps of others upset, until none changes."""
        current = list(footings)
        for _ in range(PASSES):
            current = self._under_straps(current)._joined(current)
            mended = self._under_straps(current)._held_down(current)
            if mended == current:
                break
            current = mended
        return self._joined(current)

    def trimmed(self, footings: Sequence[Footing]) -> list[Footing]:
        """New footings at the far end of a strap, sized again under the straps as they have come to be."""
        lifted = self._under_straps(footings)
        again = [
            lifted.sized(lifted.draft(f.carries)) if f.proposed and len(f.carries) == 1 and _lifted(lifted, f) else f
            for f in footings
        ]
        return self.settled([min(new, old, key=volume) for new, old in zip(again, footings, strict=True)])

    def typed(self, footings: Sequence[Footing], drawn: Sequence[Footing]) -> list[Footing]:
        """Each footing that is not as `drawn` takes the size of a slightly larger one, if that fits and passes."""
        lifted, result = self._under_straps(footings), list(footings)
        plans = np.array([footing.outline.polygon for footing in (*result, *self.fixed)])
        types: list[tuple[float, Footing]] = []
        for index in sorted(range(len(result)), key=lambda index: -volume(result[index])):
            footing = result[index]
            if footing in drawn or footing.kind not in _RECTANGLES or lifted.sizer.base.load(footing).flexible:
                continue
            most, others = TYPE_EXCESS * volume(footing), np.delete(plans, index)
            models = (model for size, model in reversed(types) if model.kind == footing.kind and size <= most)
            for twin in filter(None, (lifted._like(footing, model) for model in models)):
                clear = not shapely.intersects(twin.outline.polygon, others).any()
                if clear and (twin == footing or lifted.sizer.passes(twin)):
                    result[index], plans[index] = twin, twin.outline.polygon
                    break
            else:
                types.append((volume(footing), footing))
        return self.settled(result)

    def _held_down(self, footings: list[Footing]) -> list[Footing]:
        """Those that straps lift, mended. Widening an eccentric footing adds to the pull of its own straps, so no size
        may be enough; then it is joined to its nearest neighbour.
        """
        mended = []
        for footing in footings:
            runs = self.sizer.base.load(footing).straps.runs if len(footing.carries) == 1 else ()
            near = [run.end for run in sorted(runs, key=lambda run: run.length) if run.length <= LONGEST_COMBINED]
            partner = next((other for node in near for other in footings if node in other.carries), None)
            mended.append(self.mended(footing) if _lifted(self, footing) else footing)
            if partner and not footing.piles and not self.sizer.passes(mended[-1]):
                others = [other for other in footings if other not in (footing, partner)]
                return [*others, self._merged([footing, partner], footings)]
        return mended

    def _like(self, footing: Footing, model: Footing) -> Footing | None:
        own, spot = Plan.of(footing.outline), self.sizer.spot(footing)
        sides = np.sort(Plan.of(model.outline).sides.round())[:: 1 if own.sides[0] <= own.sides[1] else -1]
        frame = Frame(spot.frames[0].origin, own.angle)
        smaller = footing.thickness > model.thickness or np.any(sides < own.sides - 1)
        if smaller or (box := spot.fitted(frame, sides)) is None:
            return None
        twin = self.sizer.with_thickness(replace(footing, outline=rectangle(frame, box)), model.thickness)
        return twin if self._named(twin).kind == model.kind else None

    def _under_straps(self, footings: Sequence[Footing]) -> "Arrangement":
        return replace(self, sizer=replace(self.sizer, base=self.sizer.base.strapped([*self.fixed, *footings])))

    def _placed(self, footing: Footing) -> bool:
        base, plan = self.sizer.base, footing.outline.polygon
        seats = [base.seats[node] for node in footing.carries]
        holds = all(plan.buffer(1).covers(seat.ground) for seat in seats if seat.column or seat.stretches)
        clear = all(plan.intersection(other.outline.polygon).area < 1 for other in self.fixed)
        return holds and clear and (base.building.lot is None or within_lot(footing, base.building.lot).ok)

    def _joined(self, footings: list[Footing]) -> list[Footing]:
        parted: set[str] = set()
        while True:
            claims = [self._claim(footing) for footing in footings]
            pairs = shapely.STRtree(claims).query(claims, "intersects").T if claims else np.empty((0, 2), dtype=np.intp)
            groups = [[footings[i] for i in group] for group in grouped(components(len(footings), pairs))]
            if len(groups) == len(footings):
                return footings
            resolved = (group if len(group) == 1 else self._parted(group, parted, footings) for group in groups)
            footings = [footing for group in resolved for footing in group]

    def _parted(self, group: list[Footing], tried: set[str], every: Sequence[Footing]) -> list[Footing]:
        """Two footings stay apart if one can take other proportions and remain of its kind; else they are joined.

        Of a few that meet, the nearest two are joined first, which may shrink them clear of the others.
        """
        if self.piles and (relaid := self._relaid(self.piles, group, tried, every)):
            return relaid
        if len(group) == 2 and tried.isdisjoint(f.id for f in group) and all(map(self._stands_alone, group)):
            tried.update(footing.id for footing in group)
            for staying, yielding in permutations(sorted(group, key=volume)):
                room = self._room_beside([staying])
                if yielding.carries and room.covers(self.sizer.spot(yielding).feet):
                    largest = TYPE_EXCESS * yielding.outline.polygon.area
                    hemmed = replace(self, sizer=replace(self.sizer, room=room, largest_area=largest))
                    other = hemmed.sized(self.draft(yielding.carries, [yielding]))
                    alike = other.kind == yielding.kind and len(other.outline.outer) == len(yielding.outline.outer)
                    if alike and volume(other) <= TYPE_EXCESS * volume(yielding) and self.sizer.passes(other):
                        return [staying, other]
        if 2 < len(group) <= FEW and all(footing.carries for footing in group):
            pair = min(combinations(group, 2), key=_between_columns)
            return [self._merged(pair, every), *(footing for footing in group if footing not in pair)]
        return [self._merged(group, every)]

    def _relaid(
        self, study: Piles, group: list[Footing], tried: set[str], every: Sequence[Footing]
    ) -> list[Footing] | None:
        """With the piles of one cap laid out anew, clear of all the others. A joint cap would weigh much more."""
        for cap in sorted((f for f in group if f.carries and f.id not in tried), key=volume, reverse=True):
            tried.add(cap.id)
            others = [footing for footing in every if footing is not cap]
            shafts = [pile for footing in (*others, *self.fixed) for pile in footing.piles]
            if (room := self._room_beside(others)).covers(self.sizer.spot(cap).feet):
                other = pile_cap(replace(self.sizer, room=room), self.draft(cap.carries, [cap]), study, shafts)
                if other and self.sizer.passes(other):
                    return [other if footing is cap else footing for footing in group]
        return None

    def _room_beside(self, others: Sequence[Footing]) -> BaseGeometry:
        taken = shapely.union_all([footing.outline.polygon.buffer(GAP, join_style="mitre") for footing in others])
        return (self.sizer.room or shapely.box(-FAR, -FAR, FAR, FAR)).difference(taken)

    def _stands_alone(self, footing: Footing) -> bool:
        loaded = self.sizer.base.load(footing)
        return footing.kind in _RECTANGLES and len(loaded.straps.runs) >= len(loaded.eccentric) and not loaded.flexible

    def _merged(self, parts: Sequence[Footing], every: Sequence[Footing]) -> Footing:
        """The straps between the parts no longer act."""
        if not (nodes := [node for part in parts for node in part.carries]):
            return self.mended(replace(parts[0], outline=_hull(parts)))
        lifted = self._under_straps([f for f in every if f not in parts]) if self.sizer.base.lifted else self
        return lifted.sized(self.draft(nodes, parts))

    def _claim(self, footing: Footing) -> BaseGeometry:
        """The ground that a footing needs to itself."""
        spacing = self.piles.spacing if self.piles else 1.0
        shafts = [shapely.Point(pile.at).buffer(spacing * pile.diameter / 2 + 2) for pile in footing.piles]
        return shapely.union_all([footing.outline.polygon.buffer(-0.25, join_style="mitre"), *shafts])

    def _named(self, footing: Footing) -> Footing:
        loaded = self.sizer.base.load(footing)
        if len(footing.carries) == 1 and not loaded.walled:
            return replace(footing, kind=_BY_ECCENTRICITY[len(loaded.eccentric)])
        spread = np.ptp(loaded.plan.to_local(shapely.get_coordinates([seat.spine for seat in loaded.seats])), axis=0)
        if loaded.walled and spread.min() < USUAL_OVERHANG:
            return replace(footing, kind="strip")
        many = loaded.flexible if loaded.walled else len(footing.carries) > 3
        return replace(footing, kind="raft" if many and spread.min() > RAFT_WIDTH else "combined")


def _lifted(arrangement: Arrangement, footing: Footing) -> bool:
    return any(node in arrangement.sizer.base.lifted for node in footing.carries)


def _between_columns(pair: tuple[Footing, Footing]) -> float:
    return min(math.dist(a, b) for a, b in product(pair[0].carries, pair[1].carries))


def _hull(footings: Sequence[Footing]) -> Outline:
    hull = shapely.union_all([footing.outline.polygon for footing in footings]).convex_hull
    assert isinstance(hull, shapely.Polygon)
    return Outline.of(hull)
