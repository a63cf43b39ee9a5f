"""A footing under one column, on the soil or on piles."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from bimnsr.catalogue import Message
from bimnsr.design import foundations
from bimnsr.design.foundations.pile_layouts import EDGE
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building, Level
from bimnsr.model.checks import Verdict
from bimnsr.model.exhibits import Exhibits
from bimnsr.model.findings import Finding, InputError
from bimnsr.model.forces import MY, MZ, VY, VZ, Effects, P, T
from bimnsr.model.foundations import Footing, Pile, Support
from bimnsr.model.geometry import ORIGIN, Outline
from bimnsr.model.sections import label
from bimnsr.model.units import KN, KN_PER_M3, KPA
from bimnsr.settings import Settings
from bimnsr.settings.foundations import Foundations
from bimnsr.settings.soil import Soil
from bimnsr.single import frame_tables, setting
from bimnsr.single.element import Element
from bimnsr.single.forces import Given
from bimnsr.single.forces.ranges import Extent
from bimnsr.single.setting import STOREY, Worked

Table = frame_tables.Footing | frame_tables.Pile

LEVEL = "Pie de columna"
TALLEST_COLUMN = 30_000.0
_ON_THE_GROUND = [VY, VZ, P, MY, MZ, T]
_OF_OTHER_PARTS = ("footing.dowels", "footing.overlap")


def on_soil(element: Element) -> tuple[Worked, Exhibits]:
    table, settings = element.tables.footing, element.settings(foundations=Foundations(system="footings"))
    assert table
    stated = _block(table, settings, table.size, table.thickness) if table.size and table.thickness else None
    building, analysis, given, found = _sized(element, table, settings, stated)
    mat = {0: table.bars[0], 1: table.bars[-1]} if table.bars else None
    bars, more = foundations.reinforce(building, analysis, settings, (), mat=mat)
    soil, footing = settings.soil, building.footings[0]
    ground = {
        "bearing": KPA.of(soil.allowable(-footing.bottom)),
        "increase": soil.seismic_increase,
        "friction": soil.base_friction,
    }
    data = (
        Message("element.footing", _sizes(table, footing)),
        Message("element.footing.soil", ground),
        _fill(settings),
    )
    made = Worked(table.name, building, analysis, settings, (table.name,), bars, Verdict(findings=found + more), data)
    pressures = {each.footing: each for each in foundations.soil_pressures(building, analysis, settings)}
    return _verified(made, given, table, ("footing.sliding",) * table.tied), Exhibits(pressures=pressures)


def on_piles(element: Element) -> tuple[Worked, Exhibits]:
    table = element.tables.pile
    assert table
    # Under a cap the soil bears nothing.
    soil = (element.tables.soil or Soil.model_validate({"bearing": 10})).model_copy(update={"depth": table.depth})
    settings = element.settings(foundations=Foundations(system="piles", piles=table), soil=soil)
    building, analysis, given, found = _sized(element, table, settings, _cap(table, settings))
    cage = (table.bars.size, table.bars.count) if table.bars and table.bars.size else None
    bars, more = foundations.reinforce(building, analysis, settings, (), cage=cage)
    cap = building.footings[0]
    shafts = {"count": len(cap.piles), "diameter": table.diameter / 1000, "length": table.length / 1000}
    study = {"capacity": KN.of(table.capacity), "uplift": KN.of(table.uplift), "subgrade": KN_PER_M3.of(table.subgrade)}
    data = (Message("element.cap", _sizes(table, cap) | shafts), Message("element.pile.study", study), _fill(settings))
    own = (table.name, *(pile.id for pile in cap.piles))
    made = Worked(table.name, building, analysis, settings, own, bars, Verdict(findings=found + more), data)
    return _verified(made, given, table, ()), Exhibits()


def _sized(
    element: Element, table: Table, settings: Settings, stated: Footing | None
) -> tuple[Building, Analysis, Given, tuple[Finding, ...]]:
    if element.tables.forces and element.tables.forces.rows_are == "factored":
        raise InputError("forces.needs_cases")
    given = element.forces(Extent(TALLEST_COLUMN, 0.0, 0.0, STOREY), reactions=True)
    column = setting.upright("(columna)", 0.0, 0.0, 0.0, STOREY, table.column, settings.materials.concrete())
    building = Building(table.name, (Level(LEVEL, 0.0),), (column,), (Support(ORIGIN),))
    analysis = setting.analysis_of(element, setting.structure_of(element, building), given)
    analysis = replace(analysis, forces=replace(analysis.forces, supports={ORIGIN: _at_the_foot(given)}))
    if stated:
        return replace(building, footings=(stated,)), analysis, given, ()
    starter = table.column_bars or min(settings.detailing.column_bars, key=lambda size: size.diameter)
    building, found = foundations.size(building, analysis, settings, {ORIGIN: starter.diameter}, True)
    footing = building.footings[0]
    piles = tuple(replace(pile, id=f"{table.name}-P{number}") for number, pile in enumerate(footing.piles, 1))
    named = replace(building, footings=(replace(footing, id=table.name, piles=piles),))
    return named, analysis, given, tuple(finding.about(members=[table.name]) for finding in found)


def _at_the_foot(given: Given) -> Effects:
    """Shears and moments act whichever way is worst, since programs differ in their signs."""
    effects = setting.of_either_sign(given.members[0].effects, [VY, VZ, T, MY, MZ])
    return Effects(-effects.centre[:, 0, _ON_THE_GROUND], effects.spread[:, 0, _ON_THE_GROUND])


def _block(table: Table, settings: Settings, sides: tuple[float, float], thickness: float) -> Footing:
    if thickness > settings.soil.depth:
        raise InputError("element.above_the_base", thickness=thickness / 1000, depth=settings.soil.depth / 1000)
    outline, top = (
        Outline.box(-sides[0] / 2, -sides[1] / 2, sides[0] / 2, sides[1] / 2),
        thickness - settings.soil.depth,
    )
    return Footing(table.name, "isolated", outline, top, thickness, settings.materials.concrete(), (ORIGIN,))


def _cap(table: frame_tables.Pile, settings: Settings) -> Footing | None:
    if not (table.grid and table.cap_thickness):
        return None
    ticks = [(np.arange(count) - (count - 1) / 2) * table.spacing * table.diameter for count in table.grid]
    width, length = (
        math.ceil((max(np.ptp(places) + table.diameter, side) + 2 * EDGE) / 50) * 50.0
        for places, side in zip(ticks, (table.column.b, table.column.h), strict=True)
    )
    cap = _block(table, settings, (width, length), table.cap_thickness)
    piles = tuple(
        Pile(f"{table.name}-P{number}", (x, y), table.diameter, cap.bottom, table.length, cap.concrete)
        for number, (x, y) in enumerate(product(ticks[0].tolist(), ticks[1].tolist()), 1)
    )
    return replace(cap, kind="pile_cap", piles=piles)


def _verified(made: Worked, given: Given, table: Table, shared: tuple[str, ...]) -> Worked:
    """`shared` are the checks that tie beams make a matter of the whole foundation."""
    verdict = foundations.verify(made.building, made.bars, made.analysis, made.settings)
    checks = tuple(check for check in verdict.checks if check.id not in (*_OF_OTHER_PARTS, *shared))
    unchecked: dict[str, tuple[str, ...]] = {"dowels": ()} | setting.without_earthquake(given)
    unchecked |= {"sliding": ()} if shared else {}
    data = (*made.data, *setting.stated_bars(table.bars))
    verdict = made.verdict + Verdict(checks, verdict.findings)
    return replace(made, verdict=verdict, unchecked=unchecked, given=given, data=data)


def _sizes(table: Table, footing: Footing) -> dict[str, object]:
    x0, y0, x1, y1 = footing.outline.polygon.bounds
    sizes = {"x": (x1 - x0) / 1000, "y": (y1 - y0) / 1000, "thickness": footing.thickness / 1000}
    return {"name": table.name, "column": label(table.column), "depth": -footing.bottom / 1000, **sizes}


def _fill(settings: Settings) -> Message:
    return Message("element.footing.fill", {"weight": KN_PER_M3.of(settings.soil.weight)})
