"""A stair of one flight, or of two that turn back, between beams."""

import math
from dataclasses import replace

import shapely

from bimnsr.catalogue import Message
from bimnsr.design import stairs
from bimnsr.model.analysis import Diaphragm
from bimnsr.model.building import Building, Level
from bimnsr.model.checks import Verdict
from bimnsr.model.exhibits import Exhibits
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Outline
from bimnsr.model.materials import Concrete
from bimnsr.model.sections import label
from bimnsr.model.stairs import Flight, Stair
from bimnsr.nsr10.lateral_force import floor_acceleration
from bimnsr.single import loaded_tables, setting
from bimnsr.single.element import Element
from bimnsr.single.setting import Worked, hanging

FOOT, HEAD = "Arranque", "Llegada"
WELL = 100.0  # between two flights
PAST_THE_SIDES = 300.0


def worked(element: Element) -> tuple[Worked, Exhibits]:
    table, settings, site = element.tables.stair, element.settings(), element.hazard
    assert table and site
    building, found = stairs.lay_out(_building(table, settings.materials.concrete()), settings)
    if not building.stairs[0].runs:
        raise InputError("element.stair_unsupported")
    on_a_roof = max(floor_acceleration(curve.ground, curve.plateau, 1.0, 1.0) for curve in site.spectra)
    acceleration = table.acceleration or on_a_roof
    floor = Diaphragm(table.rise, 0.0, (0.0, 0.0), 0.0, acceleration=(acceleration, acceleration))
    analysis = setting.analysis_of(element, replace(setting.structure_of(element, building), diaphragms=(floor,)))
    bars = stairs.reinforce(building, (), settings, stated=table.bars.stated or None)
    verdict = stairs.verify(building, bars, analysis, settings) + Verdict(findings=found)
    data = _data(table, building.stairs[0], acceleration)
    made = Worked(table.name, building, analysis, settings, (table.name,), bars, verdict, data, {"stair_supports": ()})
    return made, Exhibits()


def _building(table: loaded_tables.Stair, concrete: Concrete) -> Building:
    risers = math.ceil(table.rise / table.flights / table.riser - 1e-9)
    run, half, side = risers * table.tread, table.beam_section.b / 2, table.width + WELL
    turn, (lower, upper) = table.rise / table.flights, table.landings
    flights = [Flight((0.0, 0.0, 0.0), (run, 0.0, turn), table.width, risers, table.width)]
    seats = [(-lower - half, 0.0), (run + upper + half, table.rise)]
    if table.flights == 2:
        flights.append(Flight((run, side, turn), (0.0, side, table.rise), table.width, risers, table.width))
        seats[1:] = [(run + table.width + half, turn), (-upper - half, table.rise)]
    near, far = -table.width / 2, table.width / 2 + side * (table.flights - 1)
    section, ends = table.beam_section, (near - PAST_THE_SIDES, far + PAST_THE_SIDES)
    beams = tuple(
        hanging(f"(viga {number})", (x, ends[0], z), (x, ends[1], z), section, concrete, HEAD if z else FOOT)
        for number, (x, z) in enumerate(seats, 1)
    )
    plan = Outline.of(shapely.box(0.0, near, run + table.width * (table.flights - 1), far))
    stated = (tuple(flights), table.waist, table.live, table.finishes)
    stair = Stair(table.name, plan, 0.0, table.rise, 0.0, "", "", *stated)
    return Building(table.name, (Level(FOOT, 0.0), Level(HEAD, table.rise)), beams, (), stairs=(stair,))


def _data(table: loaded_tables.Stair, stair: Stair, acceleration: float) -> tuple[Message, ...]:
    flight = stair.flights[0]
    steps = {"flights": table.flights, "risers": flight.risers, "riser": flight.riser / 10, "tread": table.tread / 10}
    sizes = {"name": table.name, "rise": table.rise / 1000, "width": table.width / 1000}
    spans = " / ".join(dict.fromkeys(f"{run.span / 1000:.2f}" for run in stair.runs))
    shaking = "element.stair.acceleration" if table.acceleration else "element.stair.on_a_roof"
    return (
        Message("element.stair", sizes | steps),
        Message("element.stair.spans", {"spans": spans, "section": label(table.beam_section)}),
        Message(shaking, {"acceleration": acceleration}),
        *setting.stated_bars(table.bars.stated),
    )
