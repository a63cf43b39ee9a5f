"""The bars of one tank.

They lie in three families of rings, each square to one axis. A bar crosses the joint at each of its ends and turns
along the far face of the next plate: by a lap if it is an outer bar, and by a hook if it is an inner one, which thus
never bends round an inside corner. The bars of a ring share a spacing and take turns, so that they can cross.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from bimnsr.design.panels.bars import Bender, Row, thickest
from bimnsr.design.panels.checks import Rated
from bimnsr.design.panels.choosing import THICKNESS_IN_DIAMETERS, Choice, Choices, Family, lightest
from bimnsr.design.shapes import hook_leg
from bimnsr.design.tanks.box import Face
from bimnsr.design.tanks.demands import FREE_EDGE, covers_of
from bimnsr.design.tanks.loads import FLOOR
from bimnsr.design.tanks.verifying import Filled
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import Array
from bimnsr.model.panels import SIDES, X, Y, Z
from bimnsr.model.tank_shapes import plates_of
from bimnsr.model.tanks import Tank
from bimnsr.nsr10 import tanks
from bimnsr.nsr10.cover import CAST_AGAINST_EARTH

OUTER, INNER = 1, -1
SLOTS = 4
FROM_JOINTS = 40.0  # to the first ring, clear of the bends in the joint
LEGS = 2000.0  # more than the two legs of an outer bar


def reinforced(filled: Filled, stated: Choice | None = None) -> tuple[list[Bar], list[Rated]]:
    """`stated` are the bars of the walls, both ways and at both faces."""
    tank, settings = filled.tank, filled.settings
    stock, ways = max(settings.detailing.stock_lengths), [wet.way for wet in filled.ways]
    # A ring with a bar that must be cut needs a second slot for each of its bars.
    extents = [tank.floor_side(X), tank.floor_side(Y), tank.top - tank.bottom]
    pieces = [1 + (max(np.delete(extents, ring)) + LEGS > stock) for ring in (X, Y, Z)]
    families = []
    for ring in (X, Y, Z):
        own = [way for way in ways if way.panel.across(way.axis) == ring]
        largest = {way.mat(side): way.panel.thickness / THICKNESS_IN_DIAMETERS for way in own for side in SIDES}
        families.append(Family(largest, SLOTS * pieces[ring]))
    sizes = settings.detailing.footing_bars
    sizes = tuple(size for size in sizes if size.diameter >= tanks.LEAST_BAR) or sizes
    bender = Bender(tank.id, tank.axes, tank.concrete.fc, settings.materials.fy, stock)
    fixed = {way.mat(side): stated for way in ways for side in SIDES if stated and way.panel.normal != Z}
    return lightest(ways, families, sizes, lambda c: _Cage(tank, bender, c, pieces).bars(), filled.rated, fixed)


class _Cage:
    def __init__(self, tank: Tank, bender: Bender, choices: Choices, pieces: list[int]) -> None:
        self.tank, self.bender, self.choices, self.pieces = tank, bender, choices, pieces
        self.plates = plates_of(tank)
        self.clear = [(-tank.inside(axis) / 2, tank.inside(axis) / 2) for axis in (X, Y)]
        self.clear.append((tank.floor_top, tank.ceiling))
        rings = [
            [self._choice(face, ring, side) for face in self.plates if face[0] != ring for side in SIDES]
            for ring in (X, Y, Z)
        ]
        self.slot = [thickest(ring) for ring in rings]
        self.widest = [max(choice.spacing for choice in ring) for ring in rings]

    def bars(self) -> list[Bar]:
        mats = [(face, ring, side) for face, ring, side in product(self.plates, (X, Y, Z), SIDES) if face[0] != ring]
        return [*(bar for mat in mats for bar in self._mat(*mat)), *self._in_joints()]

    def _choice(self, face: Face, ring: int, side: int) -> Choice:
        return self.choices[self.plates[face].name, 3 - ring - face[0], side]

    def _layer(self, face: Face, ring: int, side: int, db: float) -> float:
        """Where the centre of a ring's bar lies at the outer or inner side of a plate.

        Nearest the faces are a wall's upright bars, and a slab's that span the short way.
        """
        other, way = 3 - ring - face[0], side * face[1]
        second = ring == Z or (face[0] == Z and (self.tank.sides[ring], ring) < (self.tank.sides[other], other))
        depth = covers_of(self.tank, face)[way > 0] + second * self.slot[other] + db / 2
        return self.plates[face].face(way) - way * depth

    def _mat(self, face: Face, ring: int, side: int) -> Iterator[Bar]:
        choice, axis, slot = self._choice(face, ring, side), 3 - ring - face[0], self.slot[ring]
        shape = [*self._end(face, ring, side, -1)[::-1], *self._end(face, ring, side, 1)]
        turn = (2 * (face[0] < axis) + (side == INNER)) * self.pieces[ring] * slot
        low, high = self.clear[ring]
        ends = FROM_JOINTS, tanks.COVER + slot / 2 if ring == Z and not self.tank.covered else FROM_JOINTS
        bundle = (SLOTS * self.pieces[ring] - 1) * slot
        rows = [Row.in_step(ring, low + ends[0], high - ends[1], choice.spacing, self.widest[ring], bundle).moved(turn)]
        if face == FLOOR and self.tank.thicknesses.ledge >= FREE_EDGE:
            near, far = self.tank.outside(ring) / 2, self.tank.floor_side(ring) / 2 - CAST_AGAINST_EARTH
            rows += [Row.between(ring, *zone, choice.spacing, 2 * slot) for zone in ((near, far), (-far + slot, -near))]
        role: BarRole = "vertical" if axis == Z else "horizontal"
        for row in rows:
            role = ("top" if side * face[1] > 0 else "bottom") if face[0] == Z else role
            yield from self.bender.sets(role, choice, shape, row, slot)

    def _end(self, face: Face, ring: int, side: int, end: int) -> list[Array]:
        """From the corner of a bar to its tip."""
        choice, axis = self._choice(face, ring, side), 3 - ring - face[0]
        db, neighbour, corner = choice.size.diameter, (axis, end), np.zeros(3)
        corner[face[0]] = self._layer(face, ring, side, db)
        if neighbour not in self.plates:
            corner[axis] = self.tank.top - tanks.COVER
            return [corner]
        if face == FLOOR and self.tank.thicknesses.ledge:
            corner[axis] = end * (self.tank.floor_side(axis) / 2 - tanks.COVER)
            return [corner]
        corner[axis] = self._layer(neighbour, ring, OUTER, db)
        leg = hook_leg(choice.size)
        if side == OUTER:
            lapped = (choice, self._choice(neighbour, ring, OUTER))
            room = abs(corner[face[0]] - sum(self.clear[face[0]]) / 2) - db
            room = room if (face[0], -face[1]) in self.plates else self.tank.top - tanks.COVER - corner[Z]
            leg = min(max(self.bender.lap(each, top=ring == Z) for each in lapped), room)
        return [corner, corner - face[1] * leg * np.eye(3)[face[0]]]

    def _in_joints(self) -> Iterator[Bar]:
        """One along the middle of each edge, but for those through which dowels come up."""
        choice = min(self.choices.values(), key=lambda each: each.size.area)
        for first, second in product(self.plates, repeat=2):
            if first[0] < second[0] and not (second == FLOOR and self.tank.level):
                axis, shape = 3 - first[0] - second[0], np.zeros((2, 3))
                shape[:, second[0]] = self.plates[second].middle(second[0])
                shape[:, axis] = np.add(self.clear[axis], (0.0, -tanks.COVER * (axis == Z)))
                row = Row(first[0], self.plates[first].middle(first[0]), 1, choice.spacing)
                yield from self.bender.sets("vertical" if axis == Z else "horizontal", choice, shape, row)
