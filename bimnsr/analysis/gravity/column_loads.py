"""What slabs on columns put on the frame: the reactions of their plates, in place of any tributary share."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bimnsr.analysis.floors.decks import Deck, decks_of
from bimnsr.analysis.floors.plate_field import plate_field, turning_stiffness
from bimnsr.analysis.gravity.ledger import Ledger
from bimnsr.analysis.gravity.load_sets import LoadSets
from bimnsr.analysis.gravity.shares import FIRST, FROM, MX, forces_of, joined, members_of, scaled
from bimnsr.model.building import Building
from bimnsr.model.geometry import Array, Point
from bimnsr.model.loads import GravityCase
from bimnsr.model.member_loads import LoadSet, PointLoads
from bimnsr.model.slab_strips import SlabStrip, slab_strips
from bimnsr.settings import Settings

Row = tuple[int, float, float, float, float]  # a bar, a place on it, a downward force, and moments about X and Y


class ColumnLoads:
    """`kept` is the ledger of the loads that stand on the slabs, and `own` that of the slabs' own weight."""

    def __init__(self, building: Building, settings: Settings, kept: Ledger, own: Ledger) -> None:
        self._layout, self._ledgers = kept.layout, (kept, own)
        self._slabs = {slab.id: index for index, slab in enumerate(building.slabs)}
        self._bars = {bar.id: index for index, bar in enumerate((*building.members, *slab_strips(building)))}
        self._rows: dict[tuple[GravityCase, int], list[Row]] = defaultdict(list)
        self._rest: dict[GravityCase, list[Array]] = defaultdict(list)
        for deck in decks_of(building, settings, kept.layout, kept.pressures) if kept.layout.flat_slabs else ():
            if deck.slab.system != "joist" and deck.columns:
                self._add(deck)

    def with_dead(self, load_sets: LoadSets, shares: Array) -> LoadSet:
        return _with_points(load_sets.whole("D", joined([shares, *self._rest["D"]])), self._rows["D", 0])

    def variable(self, load_sets: LoadSets) -> Iterator[LoadSet]:
        for (case, _), rows in sorted(self._rows.items()):
            if case != "D":
                yield _with_points(load_sets.whole(case, joined([])), rows)
        yield from (load_sets.whole(case, joined(rest)) for case, rest in self._rest.items() if case != "D")

    def _add(self, deck: Deck) -> None:
        """Beams and walls take up the difference between the plate and the shares. With none there is next to none."""
        slabs = [self._slabs[panel.slab.id] for panel in deck.panels if panel.columns]
        others = joined(self._layout.unit_shares[slab] for slab in slabs)
        others = others[~self._layout.is_column[members_of(others)]]
        for case, patterns in plate_field(deck).on_columns.items():
            withheld = joined(
                s for each in self._ledgers for slab in slabs for s in each.on_columns.get((case, slab), ())
            )
            due, found = float(forces_of(withheld).sum()), sum(float(r[:, 0].sum()) for r in patterns.values())
            if len(others):
                self._rest[case].append(self._spread(others, due - found))
            for pattern, reactions in patterns.items():
                self._rows[case, pattern] += self._at_joints(
                    deck, reactions * (due / found if found and not len(others) else 1)
                )

    def _spread(self, shares: Array, force: float) -> Array:
        """A relief goes to the ends of a beam, so that its span keeps the load of C.13.6.8.1."""
        shares = scaled(shares, force / forces_of(shares).sum())
        shares[:, MX:] = 0.0
        if force >= 0:
            return shares
        on_beam = members_of(shares) < self._layout.member_count
        along = shares[on_beam, FROM:FIRST].mean(axis=1)
        starts, ends = scaled(shares[on_beam], 1 - along), scaled(shares[on_beam], along)
        starts[:, FROM:FIRST], ends[:, FROM:FIRST] = 0.0, 1.0
        return joined([shares[~on_beam], starts, ends])

    def _at_joints(self, deck: Deck, reactions: Array) -> Iterator[Row]:
        turns: dict[Point, Array] = {}
        for column, (force, along_x, along_y) in zip(deck.columns, reactions.tolist(), strict=True):
            moment = np.array([-along_y, along_x])
            turns[column.end] = deck.turn @ np.linalg.solve(turning_stiffness(deck, column), moment)
            mx, my = (deck.turn @ moment).tolist()
            yield self._bars[column.id], column.length, force, mx, my
        for strip in deck.strips:
            yield from _bending(self._bars[strip.id], strip, turns)


def _bending(bar: int, strip: SlabStrip, turns: dict[Point, Array]) -> Iterator[Row]:
    """What turns a strip's ends as the plate does, so that it takes none of the reactions from the columns."""
    axis, length = strip.axes.basis[1, :2], strip.length
    first, last = (float(turns.get(node, np.zeros(2)) @ axis) for node in (strip.start, strip.end))
    stiffness = strip.concrete.ec * strip.section.b * strip.section.h**3 / 12 * strip.modifiers.iy / length
    moments = stiffness * (4 * first + 2 * last), stiffness * (2 * first + 4 * last)
    for x, moment, sense in zip((0.0, length), moments, (1, -1), strict=True):
        yield bar, x, sense * sum(moments) / length, moment * axis[0], moment * axis[1]


def _with_points(loads: LoadSet, rows: Sequence[Row]) -> LoadSet:
    table, points = np.array(rows).reshape(-1, 5), loads.points
    more = PointLoads(
        np.append(points.member, table[:, 0].astype(np.intp)),
        np.append(points.x, table[:, 1]),
        np.append(points.force, table[:, 2]),
        np.vstack([points.moment, table[:, 3:]]),
    )
    return replace(loads, points=more)
