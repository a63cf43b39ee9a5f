"""Parts as architects draw them, and what must hold of any frame."""

import math
from itertools import pairwise, product

import numpy as np

from bimnsr.importers.framing import frame
from bimnsr.importers.framing.plan import groups
from bimnsr.importers.parts import Parts, Plate, Stick
from bimnsr.model.beam_lines import beam_lines
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Rect
from bimnsr.model.walls import Wall, stands_on
from bimnsr.settings.framing import Framing
from bimnsr.settings.materials import Materials

COLUMN, BEAM = Rect(400, 400), Rect(300, 500)


def column(x, y, bottom=0, top=3000, section=COLUMN, **more):
    return Stick("column", (x, y, bottom), (x, y, top), section, **more)


def beam(a, b, top=3000, section=BEAM, **more):
    return Stick("beam", (*a, top), (*b, top), section, hangs=True, **more)


def plate(x0, y0, x1, y1, top=3000, thickness=150, **more):
    return Plate(Outline.box(x0, y0, x1, y1), top, thickness, **more)


def wall(a, b, bottom=0, top=3000, thickness=150, **more):
    return Wall("", a, b, bottom, top, thickness, **more)


def columns(xs, ys, top=3000, **more):
    return [column(x, y, 0, top, **more) for x, y in product(xs, ys)]


def bays(xs=(0, 5000, 10_000), ys=(0, 4000), floors=(3000,), short_by=0):
    """Columns through all the floors, and a beam per span that stops `short_by` from each centre."""
    sticks = columns(xs, ys, floors[-1])
    for z in floors:
        sticks += [beam((a + short_by, y), (b - short_by, y), z) for y in ys for a, b in pairwise(xs)]
        sticks += [beam((x, a + short_by), (x, b - short_by), z) for x in xs for a, b in pairwise(ys)]
    return sticks


def framed(sticks=(), plates=(), settings=None, **more):
    parts = Parts("test", sticks=tuple(sticks), plates=tuple(plates), **{k: tuple(v) for k, v in more.items()})
    return frame_of(parts, settings)


def frame_of(parts, settings=None):
    """The building, checked to be sound, and its findings by id."""
    building, findings = frame(parts, Framing(**(settings or {})), Materials())
    assert_sound(building)
    by_id = {}
    for finding in findings:
        assert finding.message.text("en") != finding.message.text("es")
        by_id.setdefault(finding.id.removeprefix("framing."), []).append(finding)
    return building, by_id


def blocks(building):
    """The sets of members that are joined above the supports."""
    members, ground, first_at = building.members, {support.at for support in building.supports}, {}
    ends = [(i, node) for i, m in enumerate(members) if m.kind != "tie_beam" for node in (m.start, m.end)]
    links = [(i, first_at.setdefault(node, i)) for i, node in ends if node not in ground]
    walls = structural(building)
    for j, wall in enumerate(walls, len(members)):
        corners = [(*end, z) for end in (wall.start, wall.end) for z in (wall.bottom, wall.top)]
        links += [(i, j) for i, node in ends if node not in ground and in_wall(node, wall)]
        links += [(i, j) for i, other in enumerate(walls, len(members)) if any(in_wall(c, other) for c in corners)]
    found = [[members[i] for i in group if i < len(members)] for group in groups(len(members) + len(walls), links)]
    return [group for group in found if group and group[0].kind != "tie_beam"]


def lines_of(members):
    return sorted((member.start, member.end) for member in members)


def structural(building):
    return [wall for wall in building.walls if wall.structural]


def in_wall(node, wall, reach=1):
    across, along, z = wall.axes.to_local(node)
    return abs(across) <= reach and -1 <= along <= wall.length + 1 and wall.bottom <= z <= wall.top


def assert_walls_sound(building):
    walls, elevations = structural(building), {level.name: level.elevation for level in building.levels}
    for wall in walls:
        assert wall.top == elevations[wall.level] and wall.group and wall.length > 0, wall.id
        assert (wall.concrete is not None) == (wall.material == "concrete")
        assert all(0 <= o.start < o.end <= wall.length and wall.bottom <= o.bottom < o.top for o in wall.openings)
        assert wall.planted or wall.bottom < min(elevations.values()) + 1800 or any(stands_on(wall, w) for w in walls)


def assert_sound(building):
    assert_walls_sound(building)
    elements = [*building.members, *building.slabs, *building.walls, *building.footings, *building.stairs]
    assert len({element.id for element in elements}) == len(elements)
    assert len({frozenset((m.start, m.end)) for m in building.members}) == len(building.members)
    names = [level.name for level in building.levels]
    assert len(set(names)) == len(names)
    first_at, ground = {}, {support.at for support in building.supports}
    links = [(i, first_at.setdefault(n, i)) for i, m in enumerate(building.members) for n in (m.start, m.end)]
    for group in groups(len(building.members), links):
        nodes = {node for i in group for node in (building.members[i].start, building.members[i].end)}
        assert nodes & ground or any(in_wall(node, wall) for node in nodes for wall in structural(building))
    assert ground <= set(building.at_node)
    for member in building.members:
        assert member.length >= 150, member.id
        assert member.level in names and member.group
        along = member.body_axes.basis[0]
        assert along @ member.axes.basis[0] > 0.7, member.id
        assert along[2] > 0 if member.kind == "column" else along[0] > -0.02
        assert np.abs([along @ member.start_offset, along @ member.end_offset]).max() < 1, member.id
    for line in beam_lines(building):
        assert line.supports, line.id
        assert all(span.end > span.start for span in line.spans), line.id
    for slab in building.slabs:
        assert slab.outline.polygon.is_valid and math.isfinite(slab.thickness)
    for footing in building.footings:
        assert all(node in ground and node[2] >= footing.top for node in footing.carries)
