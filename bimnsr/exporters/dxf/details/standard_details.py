"""Standard hooks, and tables of hooks, development lengths and laps for the bars that the design uses."""

import math

import numpy as np

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import BELOW, RIGHT, Canvas
from bimnsr.exporters.drawing.figures import Figure, beside, stacked
from bimnsr.exporters.drawing.numbers import centimetres
from bimnsr.exporters.drawing.shapes import placed
from bimnsr.exporters.drawing.symbols import caption, subcaption
from bimnsr.exporters.drawing.tables import Column, Row, Table
from bimnsr.exporters.dxf.details.design_data import WIDTH, concretes
from bimnsr.exporters.dxf.job import Job
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import development
from bimnsr.nsr10 import hooks as rules

CONFINEMENT = 1.5  # (cb + Ktr) / db, on which the simple expressions of C.12.2.2 rest
LARGEST_STIRRUP = 25.4


def hooks() -> Figure:
    kinds = ((90, 13.0, "Gancho de 90°"), (180, 7.0, "Gancho de 180°"), (135, 10.0, "Gancho sísmico de 135°"))
    sketches = [stacked([_hook(turn, tail), subcaption(name)], 2.0, 0.5) for turn, tail, name in kinds]
    notes = ["Sin escala · D es el diámetro interior de doblado y C la extensión recta"]
    return stacked([beside(sketches, 14.0), caption("GANCHOS ESTÁNDAR", notes, WIDTH)], 3.0)


def _hook(turn: float, tail: float) -> Figure:
    pen, radius = Canvas().pen, 4.5
    arc = [(radius * math.sin(a), radius * math.cos(a)) for a in np.radians(np.linspace(0, turn, 13)).tolist()]
    (tip,) = placed(((tail, 0.0),), arc[-1], -turn)
    pen.line([(-26.0, radius), *arc, tip], layers.HOOPS if turn == 135 else layers.BARS)
    pen.circle((0.0, 0.0), radius - 0.6, layers.HIDDEN)
    pen.label("D", [((0.0, 0.0), (0.0, 0.0))])
    along = pen.turned(-turn, arc[-1])
    along.line([(0.0, 1.0), (0.0, 3.0), (tail, 3.0), (tail, 1.0)], layers.DIMENSIONS)
    along.label("C", [((tail / 2, 3.6), (0.0, 1.0)), ((tail, 3.0), RIGHT), ((tail / 2, 0.0), BELOW)], level=True)
    return pen.canvas.figure()


def tables(job: Job) -> list[Table]:
    sizes = sorted({bar.size for bar in job.design.bars}, key=lambda size: size.diameter)
    fy = max((bar.fy for bar in job.design.bars), default=job.settings.materials.fy)
    strengths = sorted({fc for values in concretes(job).values() for fc in values})
    hook_headings = (
        "Barra",
        "Diámetro (mm)",
        "Masa (kg/m)",
        "D (m)",
        "C a 90° (m)",
        "C a 180° (m)",
        "D en estribos (m)",
        "C a 135° (m)",
    )
    lap_headings = (
        "f'c (MPa)",
        "Barra",
        "Anclaje con gancho",
        "Anclaje recto",
        "Anclaje recto, barra superior",
        "Traslapo clase B",
        "Traslapo clase B, superior",
    )
    laps = [
        Row([f"{round(fc, 1):g}", size.name, *_lengths(size.diameter, fy, fc)]) for fc in strengths for size in sizes
    ]
    return [
        Table("DOBLADO Y GANCHOS MÍNIMOS (C.7.1, C.7.2)", _even(hook_headings), [_hook_row(size) for size in sizes]),
        Table("ANCLAJES Y TRASLAPOS NO ACOTADOS, EN METROS (C.12)", _even(lap_headings), laps),
    ]


def _even(headings: tuple[str, ...]) -> list[Column]:
    return [Column(heading, WIDTH / len(headings)) for heading in headings]


def _up(length: float) -> str:
    return centimetres(math.ceil(length / 10 - 1e-9) * 10)


def _hook_row(size: BarSize) -> Row:
    db = size.diameter
    bars = map(_up, (rules.inside_bend_diameter(db), rules.extension_90(db), rules.extension_180(db)))
    stirrups = (rules.inside_bend_diameter(db, stirrup=True), rules.seismic_hook_extension(db))
    bent = [_up(length) if db <= LARGEST_STIRRUP else "—" for length in stirrups]
    return Row([size.name, f"{db:.1f}", f"{size.kg_per_m:.3f}", *bars, *bent])


def _lengths(db: float, fy: float, fc: float) -> list[str]:
    cb = CONFINEMENT * db
    straight = [_up(development.tension_length(db, fy, fc, cb, top=top)) for top in (False, True)]
    lapped = db <= development.LARGEST_LAPPED_BAR
    laps = [_up(development.tension_lap(db, fy, fc, cb, top=top)) if lapped else "—" for top in (False, True)]
    return [_up(development.hook_length(db, fy, fc)), *straight, *laps]
