"""`results.json` and `model.json`, format 1."""

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any

from bimnsr.catalogue import Message
from bimnsr.model.analysis import ByDirection, Structure
from bimnsr.model.bodies import components
from bimnsr.model.building import Building
from bimnsr.model.checks import Check
from bimnsr.model.components import Component
from bimnsr.model.design import Design
from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Outline, Point
from bimnsr.model.materials import Concrete
from bimnsr.model.meshes import WeldedMesh
from bimnsr.model.quantities import concrete_volumes, floor_area, grout_volumes
from bimnsr.model.ribs import Joist
from bimnsr.model.sections import Circle, Ell, Rect, Section, Tee
from bimnsr.model.seismic import Resistance
from bimnsr.model.stairs import Stair
from bimnsr.model.units import DEGREE, KN, M2, M3, M
from bimnsr.model.walls import Wall

FORMAT = 1

Json = dict[str, Any]

_SHAPES = {Rect: "rect", Circle: "circle", Tee: "tee", Ell: "ell"}


def write_json(data: Json, path: Path) -> None:
    """A record to a line, so that the file can be read and compared."""

    def dumped(value: object) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    def laid_out(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n  " + ",\n  ".join(map(dumped, value)) + "\n ]"
        return dumped(value)

    body = ",\n".join(f" {dumped(key)}: {laid_out(value)}" for key, value in data.items())
    path.write_text("{\n" + body + "\n}\n", encoding="utf-8", newline="\n")


def model_json(building: Building, findings: Iterable[Finding]) -> Json:
    placement, walls = building.placement, {wall.id for wall in building.walls}
    return {
        "format": FORMAT,
        "name": building.name,
        "placement": {"origin_m": _metres(placement.origin), "rotation_deg": round(DEGREE.of(placement.angle), 9)},
        "levels": [{"name": level.name, "elevation_m": _metre(level.elevation)} for level in building.levels],
        "axes": [{"name": a.name, "start_m": _metres(a.start), "end_m": _metres(a.end)} for a in building.axes],
        "members": [
            *_frame(building),
            *_plates(building),
            *map(_joist, building.joists),
            *(_wall(wall) for wall in building.walls if wall.structural),
            *(_component(part) for part in components(building) if part.id not in walls),
        ],
        "partitions": [_wall(wall) for wall in building.walls if not wall.structural],
        "findings": [_finding(finding) for finding in findings],
    }


def results_json(design: Design) -> Json:
    model = model_json(design.building, design.findings)
    meshes: dict[str, list[WeldedMesh]] = {}
    for mesh in design.building.meshes:
        meshes.setdefault(mesh.host, []).append(mesh)
    for member in (*model["members"], *model["partitions"]):
        if kind := design.type_of.get(member["id"]):
            member["type"] = kind.mark
        bars, mats = design.bars_of.get(member["id"], ()), meshes.get(member["id"], [])
        member["steel_kg"] = round(sum(bar.mass_kg for bar in bars) + sum(mesh.mass_kg for mesh in mats), 3)
        if mats:
            member["mesh"] = {"name": mats[0].size.name, "lap_mm": mats[0].lap}
    return {
        "format": FORMAT,
        "status": "pass" if design.passes else "fail",
        "quantities": {
            "steel_kg": round(design.steel_kg, 2),
            "mesh_kg": round(sum(mesh.mass_kg for mesh in design.building.meshes), 2),
            "concrete_m3": round(M3.of(sum(concrete_volumes(design.building).values())), 3),
            "grout_m3": round(M3.of(sum(grout_volumes(design.building).values())), 3),
            "floor_area_m2": round(M2.of(floor_area(design.building)), 2),
        },
        "structures": [_structure(structure) for structure in design.analysis.structures],
        **model,
        "checks": [_check(check) for check in design.checks],
        "bar_marks": _bar_marks(design),
    }


def _figure(value: float) -> float:
    return float(f"{value:.7g}") + 0.0


def _metre(value: float) -> float:
    return round(M.of(float(value)), 6) + 0.0


def _metres(point: Iterable[float]) -> list[float]:
    return [_metre(value) for value in point]


def _by_direction(values: ByDirection, size: float = 1.0) -> Json:
    return {"x": _figure(values[0] / size), "y": _figure(values[1] / size)}


def _section(section: Section) -> Json:
    sizes = {f"{field.name}_mm": round(float(getattr(section, field.name)), 1) for field in fields(section)}
    return {"shape": _SHAPES[type(section)], **sizes}


def _element(element: Any, kind: str, start: Point, end: Point, section: Json, concrete: Concrete | None) -> Json:
    return {
        "id": element.id,
        "kind": kind,
        "source_id": element.source_id or None,
        "name": element.name,
        "start_m": _metres(start),
        "end_m": _metres(end),
        "section": section,
        "fc_mpa": _figure(concrete.fc) if concrete else None,
        "ec_mpa": _figure(concrete.ec) if concrete else None,
    }


def _frame(building: Building) -> Iterator[Json]:
    for member in building.members:
        yield _element(member, member.kind, member.start, member.end, _section(member.section), member.concrete) | {
            "level": member.level,
            "group": member.group,
            "rotation_deg": round(DEGREE.of(member.rotation), 4),
            "body_start_m": _metres(member.body_start),
            "body_end_m": _metres(member.body_end),
            "proposed": member.proposed,
        }


def _upright(element: Any, kind: str, plan: Outline, bottom: float, top: float, concrete: Concrete | None) -> Json:
    """An element that is a plan shape: its line runs up through its centroid."""
    x, y = plan.polygon.centroid.coords[0]
    section = {
        "shape": "plate",
        "thickness_mm": round(float(top - bottom), 1),
        "outline_m": [_metres(corner) for corner in plan.outer],
        "holes_m": [[_metres(corner) for corner in hole] for hole in plan.holes],
    }
    return _element(element, kind, (x, y, bottom), (x, y, top), section, concrete)


def _plates(building: Building) -> Iterator[Json]:
    for slab in building.slabs:
        entry = _upright(slab, "slab", slab.outline, slab.elevation - slab.thickness, slab.elevation, slab.concrete)
        yield entry | {"level": slab.level, "system": slab.system, "proposed": slab.proposed}
    for footing in building.footings:
        entry = _upright(footing, "footing", footing.outline, footing.bottom, footing.top, footing.concrete)
        yield entry | {"system": footing.kind, "proposed": footing.proposed}
    for stair in building.stairs:
        yield _stair(stair)


def _stair(stair: Stair) -> Json:
    entry = _upright(stair, "stair", stair.outline, stair.bottom, stair.top, stair.concrete)
    runs = [
        {
            "span_m": round(M.of(run.span), 3),
            "width_mm": round(run.width),
            "waist_mm": round(run.waist),
            "risers": [flight.risers for flight in run.flights],
            "seats": ["wall" if seat.wall else seat.beam or "footing" for seat in run.seats],
        }
        for run in stair.runs
    ]
    return entry | {"system": "ramp" if stair.is_ramp else "stair", "runs": runs}


def _joist(joist: Joist) -> Json:
    section = _section(Rect(joist.width, joist.depth)) | {"topping_mm": joist.topping}
    entry = _element(joist, "joist", joist.start, joist.end, section, joist.concrete)
    return entry | {"level": joist.level, "role": joist.kind, "slabs": list(joist.slabs)}


def _wall(wall: Wall) -> Json:
    section = {"shape": "wall", "thickness_mm": round(wall.thickness, 1), "height_mm": round(wall.top - wall.bottom)}
    entry = _element(wall, "wall", (*wall.start, wall.bottom), (*wall.end, wall.bottom), section, wall.concrete)
    openings = [
        {"along_m": _metres((opening.start, opening.end)), "elevations_m": _metres((opening.bottom, opening.top))}
        for opening in wall.openings
    ]
    about = {"level": wall.level, "group": wall.group, "material": wall.material, "proposed": wall.proposed}
    return entry | about | {"openings": openings}


def _component(part: Component) -> Json:
    section = {"shape": part.kind} | {f"{name}_mm": round(float(size), 1) for name, size in part.sizes.items()}
    entry = _element(part, part.kind, part.start, part.end, section, part.concrete)
    return entry | {"level": part.level, "proposed": part.proposed}


def _finding(finding: Finding) -> Json:
    return {
        "id": finding.id,
        "severity": finding.severity,
        "message": finding.message.text(),
        "source_ids": list(finding.source_ids),
        "members": list(finding.members),
        "place_m": _metres(finding.place) if finding.place else None,
    }


def _check(check: Check) -> Json:
    def shown(value: float) -> float | None:
        return _figure(check.unit.of(value)) if math.isfinite(value) else None

    return {
        "id": check.id,
        "member": check.member,
        "clause": check.clause,
        "title": Message(check.id).text(),
        "demand": shown(check.demand),
        "capacity": shown(check.capacity),
        "unit": check.unit.label,
        # Rounded up, so that a ratio that fails never reads as 1.
        "ratio": math.ceil(round(check.ratio * 1e5, 5)) / 1e5,
        "ok": check.ok,
        "combination": check.combination,
        "place_m": _metres(check.place) if check.place else None,
    }


def _structure(structure: Structure) -> Json:
    return {
        "id": structure.id,
        **{name: _figure(getattr(structure, name)) for name in ("aa", "av", "fa", "fv", "importance")},
        "dissipation": structure.dissipation,
        "systems": {axis: _system(resistance) for axis, resistance in zip("xy", structure.resistance, strict=False)},
        "weight_kn": _figure(KN.of(structure.weight)),
        "ta_s": _figure(structure.ta),
        "periods_s": [_figure(period) for period in structure.periods],
        "r": _by_direction(structure.r),
        "vs_kn": _by_direction(structure.vs, KN.size),
        "irregularities": list(dict.fromkeys(test.code for test in structure.irregularities if test.present)),
        "max_drift_ratio": _figure(structure.max_drift_ratio),
        "diaphragms": [
            {
                "elevation_m": _metre(diaphragm.elevation),
                "mass_t": _figure(diaphragm.mass),
                "centre_m": _metres(diaphragm.centre),
                "polar_inertia_tm2": _figure(M2.of(diaphragm.polar_inertia)),
            }
            for diaphragm in structure.diaphragms
        ],
        "storeys": [
            {
                "level": storey.level,
                "shear_kn": _by_direction(storey.shear, KN.size),
                "drift_ratio": _by_direction(storey.drift_ratio),
                "drift_limit": _figure(storey.drift_limit),
                "stability_index": _by_direction(storey.stability),
                "wall_shear_share": _by_direction(storey.wall_share),
            }
            for storey in structure.storeys
        ],
        "members": [*structure.members, *structure.walls],
    }


def _system(resistance: Resistance) -> Json:
    return {
        "kind": resistance.kind,
        "row": resistance.row,
        "r0": _figure(resistance.r0),
        "wall_shear_share": _figure(resistance.wall_share),
        "wall_gravity_share": _figure(resistance.gravity_share),
    }


def _bar_marks(design: Design) -> list[Json]:
    rows: dict[str, Json] = {}
    for bar in design.bars:
        if bar.mark not in rows:
            rows[bar.mark] = {"mark": bar.mark, "size": bar.size.name, "length_m": _metre(bar.length), "count": 0}
        rows[bar.mark]["count"] += bar.count
    return list(rows.values())
