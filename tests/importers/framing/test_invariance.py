"""Moving, turning, mirroring or shuffling the parts gives the same frame."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import KDTree

from bimnsr.importers.parts import Pad, Parts, Void
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Circle, Rect
from tests.importers.framing.drawn import bays, beam, column, columns, frame_of, plate, wall


def drawn_frame():
    sticks = bays(xs=(0, 5000, 11_000), ys=(0, 4000, 8500), floors=(3000, 6000), short_by=200)
    sticks += bays(xs=(11_500, 16_000), ys=(0, 4000))
    sticks += [beam((8000, 150), (8000, 3850)), beam((0, 8700), (0, 10_000)), beam((5000, 8700), (5000, 10_000))]
    sticks += [beam((150, 9900), (4850, 9900), section=Rect(200, 500)), beam((150, 5000), (4850, 7000))]
    plates = [plate(-150, -150, 11_150, 8650, z) for z in (3000, 6000)]
    plates += [plate(-150, 8650, 5150, 10_000), plate(11_350, -1400, 16_150, 4150)]
    pads = tuple(Pad(Outline.box(-700, y - 700, 700, y + 700), 0, 400) for y in (0, 4000))
    voids = (Void(Outline.box(1000, 1000, 2500, 3000), 3000),)
    return Parts("drawn", sticks=tuple(sticks), plates=tuple(plates), pads=pads, voids=voids)


def columns_only():
    sticks = columns((0, 7000, 15_000, 19_000), (0, 6200, 10_000), section=Rect(400, 600))
    return Parts("columns", sticks=(*sticks, column(22_500, 6000, section=Circle(400))))


def walls_only():
    runs = [((0, 0), (9000, 0)), ((9000, 0), (9000, 7000)), ((9000, 7000), (0, 7000)), ((0, 7000), (0, 0))]
    runs += [((4000, 0), (4000, 7000)), ((0, 3000), (4000, 3000))]
    return Parts("walls", walls=tuple(wall(*run) for run in runs))


def moved(parts, angle, mirror, shift):
    cos, sin = math.cos(angle), math.sin(angle)

    def point(p):
        x, y = p[0], -p[1] if mirror else p[1]
        return (x * cos - y * sin + shift[0], x * sin + y * cos + shift[1], *p[2:])

    def shaped(items):
        return tuple(replace(item, outline=Outline(tuple(map(point, item.outline.outer)))) for item in items)

    turned = [replace(s, rotation=angle + (-s.rotation if mirror else s.rotation)) for s in parts.sticks]
    sticks, walls = (
        tuple(replace(s, start=point(s.start), end=point(s.end)) for s in x) for x in (turned, parts.walls)
    )
    shapes = {name: shaped(getattr(parts, name)) for name in ("plates", "pads", "voids")}
    return replace(parts, sticks=sticks, walls=walls, **shapes), point


def features(building, point=lambda p: p):
    """Rows of numbers that say where each body is and how large, whichever way it runs."""
    members = [
        (
            *point(np.add(m.body_start, m.body_end) / 2),
            m.length,
            *sorted((m.section.b, m.section.h)),
            9 * np.abs(m.flush).sum(),
        )
        for m in building.members
    ]
    shapes = [(slab, slab.outline.polygon) for slab in building.slabs]
    slabs = [(*point(p.centroid.coords[0]), s.elevation, math.sqrt(p.area), s.thickness, 9 * s.roof) for s, p in shapes]
    return members, slabs, [point(support.at) for support in building.supports]


@pytest.mark.parametrize("sample", [drawn_frame, columns_only, walls_only])
@pytest.mark.parametrize("seed", range(4))
def test_a_moved_turned_or_mirrored_building_gives_the_same_frame(sample, seed):
    chance = random.Random(seed)
    angle = chance.uniform(0, math.tau) if seed else math.pi / 2
    parts, point = moved(sample(), angle, seed % 2, (chance.uniform(-1e6, 1e6), chance.uniform(-1e6, 1e6)))
    (original, before), (building, after) = frame_of(sample()), frame_of(parts)
    for expected, found in zip(features(original, point), features(building), strict=True):
        assert len(found) == len(expected)
        assert KDTree(found).query(expected)[0].max() < 2  # mm, for the rounding of nodes and outlines
    assert set(after) == set(before)


@pytest.mark.parametrize("sample", [drawn_frame, columns_only, walls_only])
def test_the_order_and_the_direction_of_the_parts_change_nothing(sample):
    parts, chance = sample(), random.Random(1)
    lists = {name: list(getattr(parts, name)) for name in ("sticks", "plates", "pads", "walls")}
    for name in ("sticks", "walls"):
        lists[name] = [replace(s, start=s.end, end=s.start) if chance.random() < 0.5 else s for s in lists[name]]
    shuffled = replace(parts, **{name: tuple(chance.sample(items, len(items))) for name, items in lists.items()})
    assert frame_of(shuffled) == frame_of(parts)


@pytest.mark.parametrize("seed", range(12))
def test_careless_drawing_gives_a_sound_frame_that_loses_nothing(seed):
    chance = random.Random(seed)

    def near(point):
        return (point[0] + chance.uniform(-60, 60), point[1] + chance.uniform(-60, 60), point[2])

    sticks = [s for s in drawn_frame().sticks if chance.random() > 0.1]
    sticks = [replace(s, start=near(s.start), end=near(s.end)) if s.kind == "beam" else s for s in sticks]
    sticks += [beam(*[(chance.uniform(0, 11_000), chance.uniform(0, 8500)) for _ in range(2)]) for _ in range(3)]
    sticks = [replace(stick, source_id=f"s{number}") for number, stick in enumerate(sticks)]
    building, findings = frame_of(replace(drawn_frame(), sticks=tuple(sticks)))
    named = {source for alike in findings.values() for finding in alike for source in finding.source_ids}
    assert {stick.source_id for stick in sticks} <= named | {member.source_id for member in building.members}
