"""Parts as drawn become a connected frame."""

from itertools import pairwise

import shapely

from bimnsr.importers.parts import Parts
from bimnsr.model.building import Building, Level
from bimnsr.model.findings import Finding
from bimnsr.model.floors import Slab
from bimnsr.model.foundations import Support
from bimnsr.model.geometry import Outline, as_point
from bimnsr.model.members import Member
from bimnsr.model.sections import Rect, label
from bimnsr.settings.framing import Framing
from bimnsr.settings.materials import Materials


def frame(parts: Parts, framing: Framing, materials: Materials) -> tuple[Building, tuple[Finding, ...]]:
    """Splits members whose centre lines meet, and cuts floors into panels."""
    lines = []
    for stick in parts.sticks:
        section = stick.section or Rect(400, 400)
        lift = 0 if stick.hangs or stick.kind == "column" else section.h / 2
        ends = sorted(as_point((round(x), round(y), round(z + lift))) for x, y, z in (stick.start, stick.end))
        lines.append((stick, section, *ends))
    nodes = sorted({end for line in lines for end in line[2:]})
    levels = tuple(Level(f"N{i}", z) for i, z in enumerate(sorted({node[2] for node in nodes})))
    named = {level.elevation: level.name for level in levels}
    nodes = sorted({(x, y, z) for x, y, _ in nodes for z in named})
    members: list[Member] = []
    for stick, section, a, b in lines:
        on = [p for p in nodes if all(a[i] <= p[i] <= b[i] for i in range(3))] or [a, b]
        hang = (0.0, 0.0, 0.0 if stick.kind == "column" else -section.h / 2)
        for p, q in pairwise(on):
            member_id = f"{'C' if stick.kind == 'column' else 'V'}-{len(members) + 1}"
            place = (member_id, stick.kind, p, q, section, materials.concrete(stick.fc), named[q[2]])
            flush = (0, int(stick.kind != "column"))
            members.append(Member(*place, stick.kind + label(section), stick.rotation, hang, hang, flush))
    slabs: list[Slab] = []
    for plate in parts.plates:
        z = min(named, key=lambda z: abs(z - plate.top))
        beams = [shapely.LineString([m.start[:2], m.end[:2]]) for m in members if m.start[2] == m.end[2] == z]
        for face in shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(beams)))):
            if plate.outline.polygon.contains(face.representative_point()):
                panel = (Outline.of(face), z, plate.thickness or 150.0, plate.system or "solid", materials.concrete())
                slabs.append(Slab(f"L-{len(slabs) + 1}", named[z], *panel, roof=z == max(named)))
    heads = {m.end for m in members if m.kind == "column"}
    supports = tuple(Support(m.start) for m in members if m.kind == "column" and m.start not in heads)
    building = Building(
        parts.name, levels, tuple(members), supports, parts.axes, tuple(slabs), parts.stairs, parts.walls
    )
    return building, parts.findings
