"""The elevation and section of the piles under a type of cap."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.canvas import Canvas
from bimnsr.exporters.drawing.figures import Figure, stacked
from bimnsr.exporters.drawing.numbers import metres
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.bar_table import counted
from bimnsr.exporters.dxf.details.column_elevation import draw_hoop_spans, upright_axes, zone_spans
from bimnsr.exporters.dxf.details.cross_sections import Cut, plan_section, section_scale, tie_sketches
from bimnsr.exporters.dxf.details.hoop_zones import stations_of, zones_of
from bimnsr.exporters.dxf.details.pulled_bars import Rows, add_dimensions, pulled_out
from bimnsr.exporters.dxf.details.seen_bars import lengthwise_and_transverse
from bimnsr.exporters.dxf.details.stretches import SCALES
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.foundations import Footing, Pile
from bimnsr.model.sections import Circle

CAPTION_ROOM = 50.0
CUT_DEPTH = 400.0


def pile_details(job: Job, mark: str, caps: Sequence[Footing]) -> Iterator[Detail]:
    alike: dict[Hashable, list[Pile]] = {}
    for pile in (pile for cap in caps for pile in cap.piles):
        bars = frozenset(counted(job.bars_in([pile.id])).items())
        alike.setdefault((pile.diameter, round(pile.length), pile.concrete.fc, bars), []).append(pile)
    for piles in alike.values():
        ids = [pile.id for pile in piles]
        figure = _figure(job, mark, caps[0], piles, job.failure(ids))
        yield Detail("Pilotes", mark, figure, tuple(job.bars_in(ids)))


def _figure(job: Job, mark: str, cap: Footing, piles: Sequence[Pile], failure: str) -> Figure:
    pile = piles[0]
    height, half = pile.length + cap.thickness, pile.diameter / 2
    mm = next((scale for scale in SCALES if height <= scale * (job.room[1] - CAPTION_ROOM)), SCALES[-1])
    pen = Canvas(mm).pen.turned(90)
    verticals, ties = lengthwise_and_transverse(job.bars_in([pile.id]), upright_axes(*pile.at))
    stations, side = stations_of(ties), half + 5 * mm
    pen.line(
        [
            (pile.top, side),
            (pile.top, half),
            (pile.bottom, half),
            (pile.bottom, -half),
            (pile.top, -half),
            (pile.top, -side),
        ],
        layers.FOOTINGS,
    )
    pen.line([(cap.top, side), (cap.top, -side)], layers.FOOTINGS)
    for y in (side, -side):
        symbols.break_line(pen, pile.top, cap.top, y)
    for station in stations:
        ys = station.ties[0].path[:, 1]
        pen.line([(station.x, -ys.min()), (station.x, -ys.max())], layers.PLACED_HOOPS)
    for each in verticals:
        for shift in each.shifts:
            pen.line((each.path + shift)[:, :2] * (1.0, -1.0), layers.PLACED_BARS)
    pulled = pulled_out(verticals, False)
    add_dimensions(pulled, lambda _, __: pile.top)
    Rows([pulled], mm, (-1e9, 1e9), (-1e9, 1e9)).draw(pen, -side - 4 * mm)
    spans = zone_spans(zones_of(stations), stations[0].x, pile.top) if stations else []
    beyond = draw_hoop_spans(pen, spans, side + 3 * mm, side + mm)
    pen.chain((pile.bottom, pile.top, cap.top), beyond + 4 * mm)
    for z in (pile.top, pile.bottom):
        symbols.level_mark(pen, (z, beyond + 11 * mm), z)
    cut = Cut.at(pile.top - min(CUT_DEPTH, pile.length / 2), Circle(pile.diameter), (0.0, 0.0), verticals, stations)
    symbols.cut_mark(pen, "1", cut.x, -half, half)

    title = f"PILOTES DE {mark} (Ø{metres(pile.diameter)})"
    notes = [f"{wording.how_many(len(piles))} · {wording.scale_note(mm)} · {wording.strengths([pile.concrete.fc])}"]
    main, small = (
        stacked([pen.canvas.figure(), symbols.caption(title, notes, warning=failure)]),
        section_scale([cut.section]),
    )
    parts = [plan_section(cut, "CORTE 1", small), *tie_sketches(stations, small, np.eye(3)[:2])]
    return job.gathered(main, parts)[0]
