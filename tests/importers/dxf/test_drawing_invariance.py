"""Moving, turning, mirroring, changing the unit or shuffling the entities gives the same parts."""

import math
import random

import numpy as np
import pytest

from tests.importers.dxf.drafting import structural_set


def described(parts, back):
    """Every part by its size and its points, which `back` takes to the coordinates that they were drawn in."""

    def at(points, z=0.0):
        return sorted(tuple(np.round(back([*point, z][:3])).tolist()) for point in points)

    def sides(stick):
        return sorted((stick.section.b, stick.section.h)) if stick.kind == "column" else stick.section

    return sorted(
        map(
            repr,
            [
                *((s.kind, at([s.start, s.end]), sides(s), s.name) for s in parts.sticks),
                *((at(p.outline.outer, p.top), p.system, p.thickness) for p in parts.plates),
                *(at(v.outline.outer, v.elevation) for v in parts.voids),
                *(at(p.outline.outer, p.top) for p in parts.pads),
                *((at([w.start, w.end], w.bottom), w.top, w.thickness) for w in parts.walls),
                *((a.name, at([a.start, a.end])) for a in parts.axes),
                *parts.levels,
            ],
        )
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_same_building_comes_out(read, seed):
    chance = random.Random(seed)
    degrees = chance.choice([0.0, 90.0, 45.0, 180.0]) if seed % 2 else chance.uniform(0, 360)
    shift, mirror = (chance.uniform(-1e9, 1e9), chance.uniform(-1e6, 1e6)), seed % 3 == 0
    unit = [1.0, 10.0, 1000.0, 25.4][seed % 4]
    parts = read(structural_set(), unit=unit, degrees=degrees, shift=shift, mirror=mirror, seed=seed)
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def undone(point):
        x, y, z = parts.placement.axes.to_outer(point) - [*shift, 0]
        return np.array([(x * cos + y * sin) * (-1 if mirror else 1), y * cos - x * sin, z])

    # Any of the three plans may lead, so compare from the first column.
    corner = np.min([undone(stick.start) for stick in parts.sticks if stick.kind == "column"], axis=0)
    assert tuple(corner.round()) in ((0, 0, 0), (26000, 0, 0), (52000, 700, 0))
    expected = described(read(structural_set()), np.array)
    assert described(parts, lambda point: (undone(point) - corner).round() + 0.0) == expected
    assert all(stick.start[0] == stick.end[0] or stick.start[1] == stick.end[1] for stick in parts.sticks)
    assert max(abs(value) for stick in parts.sticks for value in stick.end) == pytest.approx(15000, abs=0.2)


def test_the_order_of_entities_changes_nothing_at_all(read):
    assert read(structural_set(), seed=1) == read(structural_set(), seed=2)
