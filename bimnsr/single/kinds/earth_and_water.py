"""A cantilever retaining wall, and a tank on the ground or in it."""

from dataclasses import replace
from typing import Any

from bimnsr.catalogue import Message
from bimnsr.design import retaining, tanks
from bimnsr.design.panels.choosing import Choice
from bimnsr.design.retaining.remarks import remarks as wall_remarks
from bimnsr.design.tanks.remarks import remarks as tank_remarks
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building, Level
from bimnsr.model.checks import Verdict
from bimnsr.model.exhibits import Exhibits
from bimnsr.model.findings import InputError
from bimnsr.model.units import KPA
from bimnsr.project.entries import EntryError
from bimnsr.project.retaining_and_tanks import with_retaining_and_tanks
from bimnsr.project.retaining_tables import RetainingWalls
from bimnsr.project.schema import ProjectFile
from bimnsr.project.tank_tables import Tanks
from bimnsr.settings import Settings
from bimnsr.settings.table import Table
from bimnsr.single import setting
from bimnsr.single.element import Element
from bimnsr.single.setting import Worked

GROUND = "Terreno"


def retaining_wall(element: Element) -> tuple[Worked, Exhibits]:
    table, settings = element.tables.retaining_wall, element.settings()
    assert table
    line = ((0.0, 0.0), (table.length / 1000, 0.0))
    place: dict[str, Any] = {"kind": "cantilever", "line": line, "earth_side": "left", "top": table.height / 1000}
    building = _building(element, retaining_walls=(RetainingWalls.model_construct(**_shared(table), **place),))
    named = replace(building.retaining_walls[0], id=table.name, source_id=table.name)
    wall = retaining.laid_out(replace(building, retaining_walls=(named,)), settings)[0].retaining_walls[0]
    stated = Choice(*table.bars) if table.bars else None
    wall, bars = retaining.designed(wall, settings, stated=stated)
    building = replace(building, retaining_walls=(wall,))
    analysis = _analysis(element, building)
    verdict = retaining.verify(building, bars, analysis, settings) + Verdict((), (*wall_remarks([wall], settings),))
    sizes = {"name": table.name, "height": table.height / 1000, "length": table.length / 1000}
    data = (Message("element.retaining_wall", sizes), _soil(settings), *setting.stated_bars(table.bars))
    made = Worked(table.name, building, analysis, settings, (table.name,), tuple(bars), verdict, data)
    return made, Exhibits(earth=retaining.diagrams(building, settings))


def tank(element: Element) -> tuple[Worked, Exhibits]:
    table, settings = element.tables.tank, element.settings()
    assert table
    area = ((0.0, 0.0), (table.sides[0] / 1000, table.sides[1] / 1000))
    place: dict[str, Any] = {"area": area, "bottom": 0.0, "ground": table.ground and table.ground / 1000}
    building = _building(element, tanks=(Tanks.model_construct(**(_shared(table) | place)),))
    stated = Choice(*table.bars) if table.bars else None
    box, bars = tanks.designed(replace(building.tanks[0], id=table.name, source_id=table.name), settings, stated=stated)
    building = replace(building, tanks=(box,))
    analysis = _analysis(element, building)
    verdict = tanks.verify(building, bars, analysis, settings) + Verdict((), (*tank_remarks([box], settings),))
    sizes = {"x": table.sides[0], "y": table.sides[1], "height": table.height, "water": table.water}
    said = Message("element.tank", {"name": table.name} | {name: size / 1000 for name, size in sizes.items()})
    data = (said, _soil(settings), *setting.stated_bars(table.bars))
    made = Worked(table.name, building, analysis, settings, (table.name,), tuple(bars), verdict, data)
    return made, Exhibits(water=tanks.hydrodynamics(building))


def _shared(table: Table) -> dict[str, Any]:
    """The keys that mean what they do in the project file. Its `name` is the element's id here."""
    return {key: value for key, value in table if key not in ("name", "bars", "length", "sides")}


def _building(element: Element, **entries: Any) -> Building:
    project = ProjectFile.model_construct(site=element.tables.site, materials=element.tables.materials, **entries)
    try:
        return with_retaining_and_tanks(Building("", (Level(GROUND, 0.0),), (), ()), project)
    except EntryError as fault:
        raise InputError(fault.reason.id, **fault.reason.values) from None


def _analysis(element: Element, building: Building) -> Analysis:
    return setting.analysis_of(element, setting.structure_of(element, building))


def _soil(settings: Settings) -> Message:
    soil = settings.soil
    bearing = " / ".join(f"{KPA.of(pressure):.0f}" for _, pressure in soil.bearing)
    return Message("element.soil", {"bearing": bearing, "friction": soil.base_friction})
