"""Each stair's plan, and a section along each of its runs with the bars pulled out. Equal stairs are drawn once."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, UPON, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure, stacked
from bimnsr.exporters.drawing.numbers import metres
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.bar_table import counted
from bimnsr.exporters.dxf.details.stair_sections import run_section_figure
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.stair_shapes import bearings
from bimnsr.model.stairs import Run, Stair
from bimnsr.model.units import KPA
from bimnsr.model.wall_tops import carriers

PLAN_SCALES = (50, 75, 100, 150, 200, 500)
LONGEST_PLAN = 0.45  # of the sheet's lesser side
AROUND = 700.0  # of the frame, shown round the stair
NEAR_LEVEL = 100.0


def details(job: Job) -> Iterator[Detail]:
    alike: dict[Hashable, list[Stair]] = {}
    for stair in (stair for stair in job.building.stairs if stair.runs):
        bars = frozenset(counted(job.bars_in([stair.id])).items())
        alike.setdefault((stair.outline, round(stair.top - stair.bottom), stair.waist, bars), []).append(stair)
    for stairs in alike.values():
        stair, ids = stairs[0], [stair.id for stair in stairs]
        subject = "Rampas" if stair.is_ramp else "Escaleras"
        main = stacked([_plan(job, stair), _caption(job, stairs)])
        sections = [run_section_figure(job, stair, number) for number in range(len(stair.runs))]
        for number, figure in enumerate(job.gathered(main, sections)):
            yield Detail(subject, stair.id, figure, () if number else tuple(job.bars_in(ids)))


def _caption(job: Job, stairs: Sequence[Stair]) -> Figure:
    stair, building = stairs[0], job.building
    assert stair.concrete
    levels = wording.level_names(building, [building.level_near(one.top).name for one in stairs])
    notes = [
        f"{wording.how_many(len(stairs))} · llega a {levels} · {wording.scale_note(_scale(job, stair))}",
        f"Losa e = {metres(stair.runs[0].waist)} · {wording.strengths([stair.concrete.fc])}",
        f"Carga viva {KPA.of(stair.live or 0):.2f} kN/m² · acabados {KPA.of(stair.finishes or 0):.2f} kN/m²",
        "En los quiebres entrantes las barras se cruzan y se anclan: nunca se doblan siguiendo el quiebre.",
        "Coloque las barras de la escalera antes de vaciar sus apoyos, y córralas lo justo para librar los estribos.",
    ]
    if len(stair.runs) > 1:
        notes.append("Las barras de un descanso, muro o cimiento que aparecen en dos tramos son las mismas.")
    if stair.walls:
        notes.append("Los muros de apoyo y los descansos no deben tocar las columnas.")
    if stair.footings:
        notes.append("Cimientos sobre suelo firme o lleno compactado, con aprobación del geotecnista.")
    title = f"{'RAMPA' if stair.is_ramp else 'ESCALERA'} {stair.id}"
    return symbols.caption(title, notes, warning=job.failure(one.id for one in stairs))


def _extent(job: Job, stair: Stair) -> BaseGeometry:
    ends = [(run, *bearings(job.building, run)) for run in stair.runs]
    plans = [run.plan(first.start, last.end) for run, first, last in ends]
    return shapely.union_all([*plans, *(landing.outline.polygon for landing in stair.landings)], grid_size=1.0)


def _scale(job: Job, stair: Stair) -> int:
    side = np.ptp(shapely.get_coordinates(_extent(job, stair)), axis=0).max() + 2 * AROUND
    return next((scale for scale in PLAN_SCALES if side <= scale * LONGEST_PLAN * min(job.room)), PLAN_SCALES[-1])


def _plan(job: Job, stair: Stair) -> Figure:
    pen, extent = Canvas(_scale(job, stair)).pen, _extent(job, stair)
    x0, y0, x1, y1 = extent.bounds
    window = (x0 - AROUND, y0 - AROUND, x1 + AROUND, y1 + AROUND)
    _draw_frame(job, stair, pen.within(window))
    pen.outline(extent, layers.CONCRETE)
    for block in (*stair.walls, *stair.footings):
        pen.outline(block.plan, layers.HIDDEN)
    for number, run in enumerate(stair.runs):
        _draw_run(pen, run, chr(ord("A") + number % 26))
    corners = shapely.get_coordinates([extent, *(_flights_plan(run) for run in stair.runs)]).round()
    crossings = _draw_axes(job, pen, window)
    pen.chain([*corners[:, 0], *crossings[0]], window[1] - 6 * pen.mm)
    pen.upright_chain([*corners[:, 1], *crossings[1]], window[2] + 8 * pen.mm)
    return pen.canvas.figure()


def _flights_plan(run: Run) -> shapely.Polygon:
    return run.plan(max(run.profile[1, 0], run.seats[0].at), min(run.profile[-2, 0], run.seats[1].at))


def _draw_frame(job: Job, stair: Stair, pen: Pen) -> None:
    """The beams and walls of the floor that it reaches, and the columns under them."""
    top = [member for member in carriers(job.building) if abs(member.end[2] - stair.top) <= NEAR_LEVEL]
    columns = shapely.union_all([member.footprint(member.end) for member in top if member.kind == "column"])
    beams = shapely.union_all([member.footprint() for member in top if member.kind != "column"])
    pen.fill(columns, layers.CUT_FILL)
    pen.outline(beams - columns, layers.SLABS)


def _draw_axes(job: Job, pen: Pen, window: tuple[float, float, float, float]) -> tuple[list[float], list[float]]:
    """Returns the x and the y of those that are square to the sheet."""
    found: tuple[list[float], list[float]] = ([], [])
    for axis in job.building.axes:
        line = shapely.get_coordinates(shapely.clip_by_rect(shapely.LineString([axis.start, axis.end]), *window))
        if len(line) == 2:
            start, end = sorted(line, key=lambda point: point[1] - point[0])
            way = (end - start) / np.linalg.norm(end - start)
            pen.line(line, layers.AXES)
            symbols.bubble(pen, axis.name, tuple(end), tuple(way))
            for side in np.flatnonzero(np.abs(way) < 1e-6).tolist():
                found[side].append(float(start[side]))
    return found


def _draw_run(pen: Pen, run: Run, name: str) -> None:
    along = run.axes.basis[1]
    pen = pen.turned(float(np.degrees(np.arctan2(along[1], along[0]))), tuple(run.axes.origin[:2]))
    start, end, half = run.seats[0].at, run.seats[1].at, run.width / 2
    for flight, foot in zip(run.flights, run.profile[1::2, 0], strict=False):
        edges = foot + (flight.going * np.arange(flight.risers) if flight.risers else np.array([0.0, flight.length]))
        for x in edges[(edges >= start - flight.going) & (edges <= end)].tolist():
            pen.line([(x, -half), (x, half)], layers.SLABS)
    tip, barb = start + 0.8 * run.span, 1.2 * pen.mm
    pen.line([(start + 0.1 * run.span, 0.0), (tip, 0.0)], layers.SYMBOLS)
    pen.line([(tip - 2 * barb, barb), (tip, 0.0), (tip - 2 * barb, -barb)], layers.SYMBOLS)
    middle = (start + run.span / 2, 0.0)
    pen.label(f"Sube · tramo {name}", [(middle, ABOVE), (middle, BELOW), (middle, UPON)])
