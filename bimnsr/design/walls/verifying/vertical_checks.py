"""Laps, anchorage and amount of the vertical steel, and the concrete that holds it."""

from collections.abc import Iterator, Sequence

from bimnsr.design.walls.boundaries import yields
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.steel import lap_length, wire_lap
from bimnsr.design.walls.verifying.placed import ROUND_OFF, Length, PlacedCore, Sheet, anchored_below
from bimnsr.model.checks import Check
from bimnsr.model.units import MM, MM2, MPA, NONE
from bimnsr.nsr10 import columns, cover, seismic_beams, walls

JAMB = 150.0  # from the side of an opening, within which its bars stand
BESIDE_MESH = 150.0
DOWEL_COVER = 2.5  # cb over db of a starter beside a mesh, which is small and far from the next


def vertical_checks(limb: Limb, core: PlacedCore) -> Iterator[Check]:
    loading, lines, member = core.placed.loading, core.lines_in(limb), limb.wall.id
    own = [line for line in lines if line.limb is limb]
    ductile, factor = loading.is_ductile(limb.wall), walls.YIELDING_LENGTH if yields(limb, loading) else 1.0
    clause = "C.21.9.2.4" if ductile else "C.12.15"
    yield from _worst("wall.lap", limb, clause, [lap for line in own for _, lap in line.laps], factor)
    yield from _worst(
        "wall.anchorage", limb, "C.21.9.2.4" if ductile else "C.15.8", [line.below for line in own], factor
    )
    area, gross = sum(line.area for line in lines), limb.plan.area
    yield Check("wall.greatest_steel", member, "C.10.9.1", area, columns.GREATEST_STEEL_RATIO * gross, MM2, grow="b")
    yield from _jambs(limb, core)
    yield from _mesh_checks(limb, core)
    if ductile and loading.cores.is_column(limb):
        yield Check("wall.pier_steel", member, "C.21.9.8", columns.LEAST_STEEL_RATIO * gross, area, MM2)
        bottom, top = loading.cores.clear_range(limb)
        ends = [z for line in own for start, lap in line.laps for z in (start, start + lap.found)]
        farthest = max((abs(z - (bottom + top) / 2) for z in ends), default=0.0)
        yield Check("wall.pier_laps", member, "C.21.9.8", farthest, (top - bottom) / 4, MM)


def concrete_checks(limb: Limb, core: PlacedCore) -> Iterator[Check]:
    loading, member = core.placed.loading, limb.wall.id
    yield Check("wall.thickness", member, "C.14.5.3.1", walls.LEAST_THICKNESS, limb.thickness, MM, grow="b")
    structure = loading.structure(limb.wall)
    low = len(structure.storeys) <= walls.LOW_HOUSE_STOREYS
    exempt = low and bool(structure.resistance) and all(each.kind == "bearing_walls" for each in structure.resistance)
    if loading.is_ductile(limb.wall) and not exempt:
        yield Check("wall.concrete", member, "C.21.1.4.2", seismic_beams.LEAST_CONCRETE, limb.fc, MPA)


def _worst(id: str, limb: Limb, clause: str, lengths: Sequence[Length], factor: float) -> Iterator[Check]:
    if lengths:
        worst = min(lengths, key=lambda length: length.found / length.required)
        inputs = {"db": (worst.db, MM), "cb": (worst.cb, MM), "fc": (limb.fc, MPA), "k": (factor, NONE)}
        yield Check(id, limb.wall.id, clause, worst.required - ROUND_OFF, max(worst.found, 0.0), MM, inputs)


def _jambs(limb: Limb, core: PlacedCore) -> Iterator[Check]:
    for node in limb.jambs:
        face = limb.end if node else limb.start
        lines = [line for line in core.lines_in(limb) if abs(limb.line.local(line.rod.place)[0] - face) <= JAMB]
        curtains = 2 if any(abs(limb.line.local(line.rod.place)[1]) > limb.thickness / 8 for line in lines) else 1
        count = sum(line.rod.size.diameter >= walls.OPENING_BAR and line.stress >= line.rod.fy for line in lines)
        yield Check("wall.jamb_bars", limb.host(face), "C.14.3.7", curtains, count, NONE)


def _mesh_checks(limb: Limb, core: PlacedCore) -> Iterator[Check]:
    sheets, exposed = core.placed.sheets(limb), core.placed.loading.settings.detailing.exposure == "exposed"
    for sheet in sheets:
        wire = sheet.mesh.size.diameter
        least = cover.exposed(wire) if exposed else cover.slab_interior(wire)
        yield Check("wall.mesh_cover", sheet.mesh.host, "C.7.7.1", least, limb.thickness / 2 - abs(sheet.t) - wire, MM)
        lap = wire_lap(sheet.mesh.size, sheet.mesh.fy, limb.fc, yielding=False)
        yield Check("wall.mesh_lap", sheet.mesh.host, "C.12.18", lap, sheet.mesh.lap, MM)
    if sheets:
        area = sum(sheet.mesh.size.area * (sheet.end - sheet.start) for sheet in sheets)
        yield Check("wall.mesh_joint", limb.wall.id, "C.12.18", area, _across_joint(limb, core, sheets) + 1e-6, MM2)


def _across_joint(limb: Limb, core: PlacedCore, sheets: Sequence[Sheet]) -> float:
    """The wires and the starters that come up from under a limb and lap with its mesh."""
    placed, yielding = core.placed, yields(limb, core.placed.loading)
    size, fy, start = sheets[0].mesh.size, sheets[0].mesh.fy, max(sheet.bottom for sheet in sheets)
    lap = wire_lap(size, fy, limb.fc, yielding=yielding)
    spans, area = sorted({(sheet.start, sheet.end) for sheet in sheets}), 0.0
    for lower in (sheet for under in placed.loading.cores.stance[limb].below for sheet in placed.sheets(under)):
        if lower.top - start >= lap - ROUND_OFF:
            area += lower.mesh.size.area * sum(max(min(lower.end, b) - max(lower.start, a), 0.0) for a, b in spans)
    counted = {line.rod.lowest for line in core.standing}
    for rod in (rod for rod in placed.rods_at(limb.plan, limb.foot) if rod.lowest not in counted):
        s, db = float(limb.line.local(rod.place)[0]), rod.size.diameter
        cb = DOWEL_COVER * db
        lapped = (
            rod.top - start >= max(lap, lap_length(db, size.diameter, fy, limb.fc, cb, yielding=yielding)) - ROUND_OFF
        )
        below = anchored_below(rod.lowest, limb, placed.casts[limb.wall.id], cb, yielding=yielding)
        area += (
            rod.size.area * below.share * (lapped and any(a - BESIDE_MESH <= s <= b + BESIDE_MESH for a, b in spans))
        )
    return area
