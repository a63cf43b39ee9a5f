"""A stretch of masonry parapet, anchored in the floor that it stands on."""

from dataclasses import replace

from bimnsr.catalogue import Message
from bimnsr.design.non_structural.actions import Exposure
from bimnsr.design.non_structural.building_up import built_wall, judge_of
from bimnsr.design.non_structural.drilling import PlacedSteel
from bimnsr.design.non_structural.remarks import remarks
from bimnsr.design.non_structural.typical import LENGTH, Floor, lone_panel, lone_surroundings
from bimnsr.model.analysis import Storey
from bimnsr.model.building import Building, Level
from bimnsr.model.checks import Verdict
from bimnsr.model.exhibits import Exhibits
from bimnsr.settings.gravity import Gravity
from bimnsr.single import setting
from bimnsr.single.element import Element
from bimnsr.single.setting import Worked

LEVEL = "Piso"


def worked(element: Element) -> tuple[Worked, Exhibits]:
    table, site = element.tables.parapet, element.hazard
    assert table and site
    settings = element.settings(loads=element.tables.loads or Gravity.model_construct())
    building = Building(table.name, (Level(LEVEL, table.elevation),), (), ())
    period = min(curve.tc for curve in site.spectra) if table.period is None else table.period
    drift = table.drift / table.height
    storey = Storey(LEVEL, table.elevation, table.elevation + table.height, (0.0, 0.0), (drift, drift), (0.0, 0.0))
    structure = setting.structure_of(element, building)
    structure = replace(structure, height=table.building_height, ta=period, storeys=(storey,))
    analysis = setting.analysis_of(element, structure)
    exposure, floor = Exposure(analysis, settings), Floor(table.floor_depth, settings.materials.concrete().fc)
    panel = lone_panel(table.name, "parapet", table.thickness, table.elevation, table.height, held=False)
    panel = replace(panel, level=LEVEL, gap=exposure.gap(panel.bottom, panel.top))
    around = lone_surroundings(panel, floor, floor)
    panel = built_wall([panel], around, exposure, PlacedSteel(()))[0]
    checks = () if panel.omitted else tuple(judge_of(panel, around, exposure).checks(panel.bars))
    verdict = Verdict(checks, tuple(remarks([panel], exposure)))
    sizes = {"height": table.height, "thickness": table.thickness, "length": LENGTH, "depth": table.floor_depth}
    place = {"elevation": table.elevation / 1000, "height": table.building_height / 1000}
    data = (
        Message("element.parapet", {"name": table.name} | {name: size / 1000 for name, size in sizes.items()}),
        Message("element.parapet.place", place | {"sa": float(site.sa(period)), "drift": table.drift}),
    )
    building = replace(building, masonry=(replace(panel, typical=False, bars=()),))
    made = Worked(table.name, building, analysis, settings, (table.name,), panel.bars, verdict, data)
    return replace(made, unchecked={"parapet_floor": ()}), Exhibits()
