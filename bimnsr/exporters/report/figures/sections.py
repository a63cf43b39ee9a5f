"""The cross sections of a beam or a column, as the sheets draw them."""

import math

from bimnsr.exporters.drawing.figures import Figure, beside
from bimnsr.exporters.dxf.details.cross_sections import Cut, beam_section, plan_section, section_scale
from bimnsr.exporters.dxf.details.hoop_zones import stations_of
from bimnsr.exporters.dxf.details.seen_bars import lengthwise_and_transverse
from bimnsr.model.design import Design
from bimnsr.model.members import Member

CUTS = {"A": 0.12, "B": 0.5, "C": 0.88}  # shares of a beam's length
COLUMN_CUT = 0.15  # under the laps


def sections_figure(design: Design, member: Member) -> Figure:
    instances = design.type_of[member.id].instances if member.id in design.type_of else ()
    run = next((ids for ids in instances if member.id in ids), (member.id,))
    lengthwise, ties = lengthwise_and_transverse(
        (b for host in run for b in design.bars_of.get(host, ())), member.body_axes
    )
    stations = [station for station in stations_of(ties) if 0 <= station.x <= member.length]

    def cut(share: float) -> Cut:
        return Cut.at(share * member.length, member.section, (0.0, 0.0), lengthwise, stations)

    scale = section_scale([member.section])
    if member.kind == "column":
        return plan_section(cut(COLUMN_CUT), member.id, scale, math.degrees(member.rotation))
    return beside([beam_section(cut(share), name, scale) for name, share in CUTS.items()], 8.0)
