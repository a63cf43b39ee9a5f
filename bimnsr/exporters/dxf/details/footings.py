"""The plan and sections of each type of footing, and the footing schedule."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from bimnsr.exporters.drawing.figures import Figure, batches, beside, stacked
from bimnsr.exporters.drawing.numbers import level, metres
from bimnsr.exporters.drawing.symbols import caption
from bimnsr.exporters.drawing.tables import Column, Row, Table
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.bar_table import counted
from bimnsr.exporters.dxf.details.footing_views import FootingViews
from bimnsr.exporters.dxf.details.piles import pile_details
from bimnsr.exporters.dxf.details.stretches import SCALES
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.design import ElementType
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Point2

SUBJECT = "Zapatas"
LARGEST_AT_25 = 3000.0
SURROUND = (75.0, 95.0)  # on paper
MOST_MARKS = 6
KINDS = {
    "isolated": "Aislada",
    "edge": "Medianera",
    "corner": "Esquinera",
    "combined": "Combinada",
    "strip": "Corrida",
    "raft": "Losa de cimentación",
    "pile_cap": "Cabezal de pilotes",
}
_COLUMNS = (
    Column("Tipo", 13.0),
    Column("Cant.", 11.0),
    Column("Clase", 22.0),
    Column("Localización", 42.0, 0.0),
    Column("Planta (m)", 22.0),
    Column("Altura (m)", 18.0),
    Column("Desplante", 18.0),
    Column("Refuerzo inferior", 36.0),
    Column("Refuerzo superior", 36.0),
)


def details(job: Job) -> Iterator[Detail]:
    by_id, rows = {footing.id: footing for footing in job.building.footings}, []
    for footing_type in job.types("footing"):
        footings = [by_id[instance[0]] for instance in footing_type.instances]
        yield from _details(job, footing_type, footings)
        yield from pile_details(job, footing_type.mark, footings)
        first = footings[0]
        facts = [
            KINDS[first.kind],
            _places(job, footings),
            footing_size(first),
            metres(first.thickness),
            level(first.bottom),
        ]
        mats = [_mat(job, first, role) for role in ("bottom", "top")]
        rows.append(Row([footing_type.mark, str(len(footings)), *facts, *mats]))
    yield from job.tables(SUBJECT, Table("CUADRO DE ZAPATAS", _COLUMNS, rows))


def rotation_of(footing: Footing) -> float:
    """The least turn that makes its longest side level or upright."""
    ring = footing.outline.outer
    (x0, y0), (x1, y1) = max(pairwise((*ring, ring[0])), key=lambda side: round(math.dist(*side)))
    return (math.atan2(y1 - y0, x1 - x0) + math.pi / 4) % (math.pi / 2) - math.pi / 4


def centre_of(footing: Footing) -> Point2:
    centre = footing.outline.polygon.centroid
    return centre.x, centre.y


def footing_size(footing: Footing) -> str:
    return "x".join(map(metres, _extents(footing)))


def _extents(footing: Footing) -> tuple[float, float]:
    cos, sin = math.cos(rotation_of(footing)), math.sin(rotation_of(footing))
    width, depth = np.ptp(np.array(footing.outline.outer) @ np.array([[cos, -sin], [sin, cos]]), axis=0).tolist()
    return width, depth


def _places(job: Job, footings: Sequence[Footing], most: int | None = None) -> str:
    def place(footing: Footing) -> str:
        points = [node[:2] for node in footing.carries] or [centre_of(footing)]
        names = [wording.point_name(job.building, point) for point in points]
        return "/".join(names) if len(names) <= 3 else f"{names[0]} a {names[-1]}"

    return wording.listed(map(place, footings), most)


def _mat(job: Job, footing: Footing, role: str) -> str:
    bars = [bar for bar in job.bars_in([footing.id]) if bar.role == role]
    sample, counts = {bar.mark: bar for bar in bars}, counted(bars)
    if len(counts) > MOST_MARKS:
        return "Ver detalle"
    return " + ".join(f"{wording.bar_count(count, sample[mark])} ({mark})" for mark, count in counts.items()) or "—"


def _details(job: Job, footing_type: ElementType, footings: Sequence[Footing]) -> Iterator[Detail]:
    footing = footings[0]
    width, depth = _extents(footing)
    room = (job.room[0] - SURROUND[0], job.room[1] - SURROUND[1])
    fitting = (s for s in SCALES if max(width, depth) <= s * room[0] and depth <= s * room[1])
    scale = 25.0 if max(width, depth) <= LARGEST_AT_25 else next(fitting, SCALES[-1])
    views = FootingViews(job, footing, rotation_of(footing), scale).figures()
    notes = [
        f"{wording.how_many(len(footings))}: {_places(job, footings, 16)}",
        f"{KINDS[footing.kind]} · {wording.scale_note(scale)} · {wording.strengths([footing.concrete.fc])}",
    ]
    if len(footings) > 1 and footing.kind != "isolated":
        notes.append("La orientación de cada una está en la planta de cimentación.")
    title = f"{footing_type.mark} ({footing_size(footing)}x{metres(footing.thickness)})"
    heading = caption(title, notes, 150.0, warning=job.failure(each.id for each in footings))
    rows: list[Figure] = [beside(row, 6.0) for row in batches(views, job.room[0], 6.0)]
    for index, group in enumerate(batches(rows, job.room[1] - heading.height - 4, 4.0, upright=True)):
        bars = () if index else tuple(job.bars_in(each.id for each in footings))
        yield Detail(SUBJECT, footing_type.mark, stacked([*group, heading], 4.0), bars)
