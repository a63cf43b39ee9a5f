"""The bars of one retaining wall.

Those that lie in its cross-section share a spacing and take turns along the wall, so that they can cross. Those that
run along it lie inside them.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from bimnsr.design.panels.bars import Bender, Row, thickest
from bimnsr.design.panels.checks import Rated
from bimnsr.design.panels.choosing import THICKNESS_IN_DIAMETERS, Choice, Choices, Family, lightest
from bimnsr.design.retaining.demands import FORMED_COVER, lifts_of, stem_covers
from bimnsr.design.retaining.nibs import reinforced_nibs
from bimnsr.design.retaining.verifying import Loaded
from bimnsr.design.shapes import hook_leg
from bimnsr.model.bars import Bar
from bimnsr.model.panels import SIDES, Panel, X, Y, Z
from bimnsr.model.retaining import RetainingWall
from bimnsr.model.retaining_shapes import base_of, stem_of
from bimnsr.nsr10.cover import CAST_AGAINST_EARTH

BASE_SLOTS = {-1: 2, 1: 3}  # after the two of the stem; the nibs take them too
KEY_SLOT = 4
CLEAR_OF_BENDS = 4.5  # diameters from a hook's corner to the nearest bar inside it
SHORT_HEEL = 500.0  # under which the stem's bars must go on into the toe, as at the corner of a frame
KEY_BAR_SPACING = 300.0


def reinforced(loaded: Loaded, stated: Choice | None = None) -> tuple[list[Bar], list[Rated]]:
    """`stated` are the stem's upright bars at the face against the earth."""
    wall, settings = loaded.wall, loaded.settings
    sizes, shape = settings.detailing.footing_bars, wall.profile
    room = shape.base - CAST_AGAINST_EARTH - FORMED_COVER
    hooked = max((size.diameter for size in sizes if hook_leg(size) + size.diameter / 2 <= room), default=0.0)
    largest = {
        way.mat(side): {"base": hooked, "nib": 0.0}.get(way.panel.name, shape.thickness / THICKNESS_IN_DIAMETERS)
        for way in loaded.ways
        for side in SIDES
    }
    crosswise = {mat: size for mat, size in largest.items() if mat[1] != Y}
    slots = KEY_SLOT + 1 if shape.key else KEY_SLOT if shape.base or reinforced_nibs(wall) else 2
    families = [Family(crosswise, slots), *(Family({mat: size}, 2) for mat, size in largest.items() if mat[1] == Y)]
    bender = Bender(wall.id, wall.axes, wall.concrete.fc, settings.materials.fy, max(settings.detailing.stock_lengths))
    fixed = {(lift.name, Z, 1): stated for lift in lifts_of(wall) if stated}
    return lightest(loaded.ways, families, sizes, lambda c: _Cage(wall, bender, c, slots).bars(), loaded.rated, fixed)


class _Cage:
    def __init__(self, wall: RetainingWall, bender: Bender, choices: Choices, slots: int) -> None:
        self.wall, self.bender, self.choices = wall, bender, choices
        self.stem, self.base, self.lifts = stem_of(wall), base_of(wall), lifts_of(wall)
        crosswise = [choice for mat, choice in choices.items() if mat[1] != Y]
        self.slot = thickest(crosswise)
        self.run = wall.ends[0] + CAST_AGAINST_EARTH, wall.ends[1] - CAST_AGAINST_EARTH
        self.slots, self.widest = slots, max(choice.spacing for choice in crosswise)
        self.covers = dict(zip(SIDES, stem_covers(wall), strict=True))
        self.floor, self.ceiling = wall.bottom + CAST_AGAINST_EARTH, wall.base_top - FORMED_COVER
        self.tips = self.base.low[X] + CAST_AGAINST_EARTH, self.base.high[X] - CAST_AGAINST_EARTH

    def bars(self) -> list[Bar]:
        makers = [self._verticals, self._horizontals]
        makers += [self._across_base, self._along_base] if self.wall.profile.base else []
        key = self._key() if self.wall.profile.key else ()
        nibs = (bar for nib in reinforced_nibs(self.wall) for side in SIDES for bar in self._in_nib(nib, side))
        return [*(bar for make in makers for side in SIDES for bar in make(side)), *key, *nibs]

    def _row(self, choice: Choice, turn: int) -> Row:
        first, last = self.run[0] + self.slot / 2, self.run[1] - self.slot / 2
        return Row.in_step(Y, first, last, choice.spacing, self.widest, (self.slots - 1) * self.slot).moved(
            turn * self.slot
        )

    def _in_stem(self, side: int, depth: float) -> float:
        """The x at a depth inside the cover of a face."""
        return self.stem.face(side) - side * (self.covers[side] + depth)

    def _vertical_layer(self, side: int) -> float:
        return thickest([self.choices[lift.name, Z, side] for lift in self.lifts])

    def _stem_layers(self, side: int) -> float:
        return self._vertical_layer(side) + self.choices["stem", Y, side].size.diameter

    def _verticals(self, side: int) -> Iterator[Bar]:
        """Each lift's bars go on above it by the lap of the thicker of the two."""
        choices = [self.choices[lift.name, Z, side] for lift in self.lifts]
        for index, (lift, choice) in enumerate(zip(self.lifts, choices, strict=True)):
            x = self._in_stem(side, choice.size.diameter / 2)
            lap = max(self.bender.lap(each, top=False) for each in choices[index : index + 2])
            head = (x, 0.0, min(lift.high[Z] + lap, self.wall.top - FORMED_COVER))
            foot = [(x, 0.0, lift.low[Z])] if index else self._foot(side, x, choice)
            row = self._row(choice, (index + (side < 0)) % 2)
            yield from self.bender.sets("vertical", choice, [*foot, head], row)

    def _foot(self, side: int, x: float, choice: Choice) -> list[tuple[float, float, float]]:
        """A hook on the bottom mat, turned under the stem if there is room for that."""
        z, tail = self.floor + choice.size.diameter / 2, hook_leg(choice.size)
        rooms = {-1: x - self.tips[0], 1: self.tips[1] - x}
        way = next((way for way in (-side, side) if rooms[way] >= tail), 0) if self.wall.profile.base else 0
        if way == -side == -1 and self.wall.profile.heel < SHORT_HEEL:
            laps = (self.bender.lap(each, top=False) for each in (choice, self.choices["base", X, -1]))
            tail = min(max(laps), rooms[way])
        return [(x + way * tail, 0.0, z), (x, 0.0, z)] if way else [(x, 0.0, self.floor)]

    def _horizontals(self, side: int) -> list[Bar]:
        choice = self.choices["stem", Y, side]
        x = self._in_stem(side, self._vertical_layer(side) + choice.size.diameter / 2)
        return self.bender.sets("horizontal", choice, [(x, y, 0.0) for y in self.run], self._courses(choice))

    def _courses(self, choice: Choice) -> Row:
        db = choice.size.diameter
        low = max(self.wall.base_top, self.floor) + db
        return Row.between(Z, low, self.wall.top - FORMED_COVER - db / 2, choice.spacing, db)

    def _in_nib(self, nib: Panel, side: int) -> Iterator[Bar]:
        """Hooked at its tip and at the back of the stem, with a bar along the nib to hold them."""
        choice = self.choices["nib", X, side]
        db, tail = choice.size.diameter, -side * hook_leg(choice.size)
        z = self._between_courses(nib.face(side) - side * (FORMED_COVER + db / 2), db, -side)
        tip, back = nib.low[X] + FORMED_COVER + db / 2, self._in_stem(1, self._stem_layers(1) + db / 2)
        ends, row = (nib.low[Y] + FORMED_COVER, nib.high[Y] - FORMED_COVER), self._row(choice, BASE_SLOTS[side])
        first = max(math.ceil((ends[0] + db / 2 - row.first) / row.spacing), 0)
        last = min(math.floor((ends[1] - db / 2 - row.first) / row.spacing), row.count - 1)
        shape = [(tip, 0.0, z + tail), (tip, 0.0, z), (back, 0.0, z), (back, 0.0, z + tail)]
        row = replace(row.moved(first * row.spacing), count=max(last - first + 1, 1))
        yield from self.bender.sets("top" if side > 0 else "bottom", choice, shape, row)
        one = Row(X, tip + CLEAR_OF_BENDS * db, 1, choice.spacing)
        yield from self.bender.sets("horizontal", choice, [(0.0, y, z - side * db) for y in ends], one)

    def _between_courses(self, z: float, db: float, way: int) -> float:
        """The first elevation from `z`, up or down, that clears the level bars of the front and their laps."""
        choice = self.choices["stem", Y, -1]
        row, own = self._courses(choice), choice.size.diameter
        pair = row.first + own / 2 + round((z - row.first) / row.spacing) * row.spacing
        return pair + way * (own + db / 2) if abs(z - pair) < own + db / 2 else z

    def _across_base(self, side: int) -> list[Bar]:
        choice = self.choices["base", X, side]
        half, tail = choice.size.diameter / 2, -side * hook_leg(choice.size)
        z = (self.ceiling if side > 0 else self.floor) - side * half
        first, last = self.tips[0] + half, self.tips[1] - half
        shape = [(first, 0.0, z + tail), (first, 0.0, z), (last, 0.0, z), (last, 0.0, z + tail)]
        row = self._row(choice, BASE_SLOTS[side])
        return self.bender.sets("top" if side > 0 else "bottom", choice, shape, row)

    def _along_base(self, side: int) -> Iterator[Bar]:
        """In the toe, in the heel and under the stem, clear of the bars that come down through it."""
        choice = self.choices["base", Y, side]
        db, bend = choice.size.diameter, CLEAR_OF_BENDS * self.slot
        z = (self.ceiling if side > 0 else self.floor) - side * (self.slot + db / 2)
        zones = [(self.tips[0] + bend, self.wall.front - db), (self.wall.back + db, self.tips[1] - bend)]
        rows = [(Row.between(X, low, high, choice.spacing, db), z) for low, high in zones if high - low >= db]
        front, back = (self._in_stem(s, self._key_depth(s) + self.slot + db / 2) for s in SIDES)
        core = Row.between(X, min(front, (front + back) / 2), back, choice.spacing, db)
        # Under a thin stem they are within the bends of the hooks, and cannot lie on the mat.
        for row, height in [*rows, (core, z - side * self.slot)]:
            yield from self.bender.sets("horizontal", choice, [(0.0, y, height) for y in self.run], row)

    def _key_depth(self, side: int) -> float:
        return max(self._stem_layers(side), CAST_AGAINST_EARTH - self.covers[side])

    def _key(self) -> Iterator[Bar]:
        """A hairpin whose legs go up inside the stem's bars, with bars along the wall inside it."""
        choice = max((self.choices["key", Z, side] for side in SIDES), key=lambda each: each.area)
        db, wall = choice.size.diameter, self.wall
        front, back = (self._in_stem(side, self._key_depth(side) + db / 2) for side in SIDES)
        low = wall.bottom - wall.profile.key + CAST_AGAINST_EARTH + db / 2
        lapped = [choice, *(self.choices[self.lifts[0].name, Z, side] for side in SIDES)]
        high = self.floor + max(self.bender.lap(each, top=False) for each in lapped)
        shape = [(front, 0.0, high), (front, 0.0, low), (back, 0.0, low), (back, 0.0, high)]
        yield from self.bender.sets("vertical", choice, shape, self._row(choice, KEY_SLOT))
        along = self.choices["base", Y, -1]
        row = Row.between(Z, low + CLEAR_OF_BENDS * db, wall.bottom, KEY_BAR_SPACING, along.size.diameter)
        for x in (front + (db + along.size.diameter) / 2, back - (db + along.size.diameter) / 2):
            yield from self.bender.sets("horizontal", along, [(x, y, 0.0) for y in self.run], row)
