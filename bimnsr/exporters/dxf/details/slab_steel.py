"""The steel of solid slabs in plan, bottom and top, for each distinct floor."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import UPON
from bimnsr.exporters.drawing.figures import Figure, stacked
from bimnsr.exporters.drawing.numbers import metres
from bimnsr.exporters.drawing.symbols import caption
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details.mats import draw_mat
from bimnsr.exporters.dxf.details.plan_frame import Plan, fitted
from bimnsr.exporters.dxf.details.seen_bars import seen
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.bars import Bar
from bimnsr.model.floor_plates import footprint, joined, members_by_floor
from bimnsr.model.floors import Slab
from bimnsr.model.geometry import Axes
from bimnsr.model.meshes import WeldedMesh
from bimnsr.model.slab_strips import slab_strips
from bimnsr.model.wall_tops import wall_tops

_FACES = {"bottom": "INFERIOR", "top": "SUPERIOR"}
_NOTES = {
    ("bottom", "beams"): "Las barras de la luz corta van debajo. Entran 0.15 en las vigas, entre sus estribos.",
    ("top", "beams"): "Los ganchos bajan dentro de la canasta de la viga. Sostenga las barras con silletas.",
    ("bottom", "walls"): "El refuerzo entra 0.15 en los muros, o termina en un gancho que baja dentro del muro.",
    ("top", "walls"): "Los ganchos bajan dentro del muro: colóquelos antes de vaciarlo. Use silletas.",
    ("bottom", "columns"): "Al menos dos barras en cada dirección pasan entre las barras verticales de cada columna.",
    ("top", "columns"): "En los bordes libres las barras terminan en ganchos de 180°. Sosténgalas con silletas.",
}
_BUILDING = Axes(np.zeros(3), np.eye(3))


def details(job: Job) -> Iterator[Detail]:
    building = job.building
    alike: dict[Hashable, list[list[Slab]]] = {}
    for level in building.levels:
        slabs = [slab for slab in building.slabs if slab.level == level.name and slab.system == "solid"]
        if job.bars_in(slab.id for slab in slabs) or _meshes(job, slabs):
            alike.setdefault(_likeness(job, slabs), []).append(slabs)
    frames = members_by_floor(building) if alike else {}
    for floors in alike.values():
        names = wording.level_names(building, (slabs[0].level for slabs in floors))
        ids = [slab.id for slabs in floors for slab in slabs]
        frame = joined(footprint(member) for z in {slab.elevation for slab in floors[0]} for member in frames[z])
        for role in _FACES:
            bars = tuple(bar for bar in job.bars_in(ids) if bar.role == role)
            if bars or (role == "bottom" and _meshes(job, floors[0])):
                figure = _plan(job, floors[0], frame, role, names, job.failure(ids))
                yield Detail("Refuerzo de losas", names, figure, bars, plan=True)


def mesh_note(mesh: WeldedMesh) -> list[str]:
    wires = f"Ø{mesh.size.diameter:g} mm c/{metres(mesh.size.spacing)}"
    return [f"Malla {mesh.size.name}", wires, f"traslapo {metres(mesh.lap)}"]


def _meshes(job: Job, slabs: Sequence[Slab]) -> list[WeldedMesh]:
    ids = {slab.id for slab in slabs}
    return [mesh for mesh in job.building.meshes if mesh.host in ids]


def _likeness(job: Job, slabs: Sequence[Slab]) -> Hashable:
    """Floors whose bars differ only in how they step aside for stirrups are alike."""
    counts: Counter[Hashable] = Counter((mesh.size, mesh.outline) for mesh in _meshes(job, slabs))
    for slab in slabs:
        for bar in job.bars_in([slab.id]):
            counts[slab.outline, slab.thickness, bar.role, bar.mark, _heading(bar)] += bar.count
    return frozenset(counts.items())


def _heading(bar: Bar) -> bool:
    return bool(np.ptp(np.array(bar.points)[:, :2], axis=0).argmax())


def _held_by(job: Job, slabs: Sequence[Slab]) -> list[str]:
    building, levels = job.building, {slab.elevation for slab in slabs}
    kinds = {"beams": building.beams, "walls": wall_tops(building), "columns": slab_strips(building)}
    return [kind for kind, members in kinds.items() if any(member.end[2] in levels for member in members)]


def _plan(job: Job, slabs: Sequence[Slab], frame: BaseGeometry, role: str, names: str, failure: str) -> Figure:
    covered = joined(slab.outline.polygon for slab in slabs)
    bars = [bar for bar in job.bars_in(slab.id for slab in slabs) if bar.role == role]

    def draw(plan: Plan) -> Figure:
        pen = plan.pen
        plan.axes()
        pen.fill(frame, layers.LIGHT_FILL)
        pen.outline(frame, layers.HIDDEN)
        pen.outline(joined([covered, frame]), layers.SLABS)
        for mesh in _meshes(job, slabs) if role == "bottom" else ():
            pen.outline(mesh.outline.polygon, layers.PLACED_BARS)
            inside = mesh.outline.polygon.point_on_surface()
            pen.label(mesh_note(mesh), [((inside.x, inside.y), UPON)])
        draw_mat(pen, seen(bars, _BUILDING), frame if role == "top" else None)
        thicknesses = wording.listed(metres(depth) for depth in sorted({slab.thickness for slab in slabs}))
        facts = [wording.scale_note(pen.mm), f"e={thicknesses}", wording.strengths(slab.concrete.fc for slab in slabs)]
        notes = [" · ".join(facts), *(_NOTES[role, kind] for kind in _held_by(job, slabs))]
        notes.append("Una barra puede correrse hasta 2.5 cm para librar otra.")
        title = caption(f"REFUERZO {_FACES[role]} DE LOSA · {names}", notes, 260.0, warning=failure)
        return stacked([pen.canvas.figure(), title], 2.5)

    return fitted(job, [covered, frame], draw)
