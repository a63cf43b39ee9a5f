"""A slab panel, or several that are continuous, on rigid beams."""

from dataclasses import replace
from itertools import accumulate, pairwise, product

from bimnsr.catalogue import Message
from bimnsr.design import floors
from bimnsr.design.floors.decks import decks
from bimnsr.design.floors.verifying.building import verify_decks
from bimnsr.design.scope import not_designed
from bimnsr.model.building import Building, GridAxis, Level
from bimnsr.model.checks import Verdict
from bimnsr.model.exhibits import Exhibits
from bimnsr.model.floors import Slab
from bimnsr.model.foundations import Support
from bimnsr.model.geometry import Outline
from bimnsr.model.materials import Concrete
from bimnsr.model.members import Member
from bimnsr.model.sections import Rect, label
from bimnsr.model.units import KPA
from bimnsr.settings import Settings
from bimnsr.settings.site import Site
from bimnsr.single import loaded_tables, setting
from bimnsr.single.element import Element
from bimnsr.single.setting import STOREY, Worked, hanging, upright

LEVEL = "Losa"
THINNEST = {"solid": 100.0, "joist": 250.0, "waffle": 250.0}
# Only overhangs and roofs depend on the site, and they cannot go without one of their own.
_ANY_SITE = Site(municipality="05001", soil="D", use_group="I")


def worked(element: Element) -> tuple[Worked, Exhibits]:
    table, settings = element.tables.slab, element.settings(site=element.tables.site or _ANY_SITE)
    assert table
    building, found = floors.laid_out(_building(table, settings.materials.concrete()), settings)
    building, bars = floors.reinforce(building, settings, (), stated=table.bars.stated or None)
    found = tuple(finding for finding in found if not finding.id.endswith("thickened"))
    found += tuple(replace(finding, severity="error") for finding in not_designed(building, bars))
    verdict = verify_decks(building, decks(building, settings), bars, settings) + Verdict(findings=found)
    own = (*(slab.id for slab in building.slabs), *(joist.id for joist in building.joists))
    analysis = setting.analysis_of(element, setting.structure_of(element, building))
    data = _data(table, building, settings)
    made = Worked(table.name, building, analysis, settings, own, bars, verdict, data, {"slab_supports": ()})
    return replace(made, shown=replace(building, members=building.beams, supports=())), Exhibits()


def _building(table: loaded_tables.Slab, concrete: Concrete) -> Building:
    xs, ys = (list(accumulate(spans, initial=0.0)) for spans in (table.spans_x, table.spans_y))
    members = _frame(table, xs, ys, concrete)
    edges = sorted({-table.overhangs[0] + 0.0, *xs, xs[-1] + table.overhangs[1]})
    boxes = [Outline.box(x0, y0, x1, y1) for (y0, y1), (x0, x1) in product(pairwise(ys), pairwise(edges))]
    one_way = table.system == "joist" or table.beams == "across_x"
    panel = Slab(table.name, LEVEL, boxes[0], 0.0, table.thickness or THINNEST[table.system], table.system, concrete)
    panel = replace(panel, span_angle=0.0 if one_way else None, roof=table.roof, proposed=table.thickness is None)
    slabs = [replace(panel, id=f"{table.name}.{number}", outline=box) for number, box in enumerate(boxes, 1)]
    axes = [GridAxis(chr(ord("A") + number), (x, 0.0), (x, ys[-1])) for number, x in enumerate(xs)]
    axes += [GridAxis(str(number), (edges[0], y), (edges[-1], y)) for number, y in enumerate(ys, 1)]
    ground = tuple(Support(member.start) for member in members if member.kind == "column")
    panels = tuple(slabs) if len(slabs) > 1 else (panel,)
    return Building(table.name, (Level(LEVEL, 0.0),), tuple(members), ground, tuple(axes), panels)


def _frame(table: loaded_tables.Slab, xs: list[float], ys: list[float], concrete: Concrete) -> list[Member]:
    runs = [((x, a, 0.0), (x, b, 0.0)) for x in xs for a, b in pairwise(ys)]
    if table.beams == "all_sides":
        runs += [((a, y, 0.0), (b, y, 0.0)) for y in ys for a, b in pairwise(xs)]
    section, post = table.beam_section, Rect(table.beam_section.b, table.beam_section.b)
    beams = [hanging(f"(viga {number})", *run, section, concrete, LEVEL) for number, run in enumerate(runs, 1)]
    posts = [upright(f"(apoyo {x:g} {y:g})", x, y, -STOREY, 0.0, post, concrete) for x, y in product(xs, ys)]
    return beams + [replace(post, level=LEVEL) for post in posts]


def _data(table: loaded_tables.Slab, building: Building, settings: Settings) -> tuple[Message, ...]:
    x, y = (" + ".join(f"{span / 1000:g}" for span in spans) for spans in (table.spans_x, table.spans_y))
    thickness = " / ".join(dict.fromkeys(f"{slab.thickness / 10:g}" for slab in building.slabs))
    sizes = {"name": table.name, "system": Message(f"element.slab.{table.system}"), "x": x, "y": y}
    data = [Message("element.slab", sizes | {"thickness": thickness})]
    data.append(Message(f"element.slab.{table.beams}", {"section": label(table.beam_section)}))
    if any(table.overhangs):
        left, right = (reach / 1000 for reach in table.overhangs)
        data.append(Message("element.slab.overhangs", {"left": left, "right": right}))
    loads = [panel.loads for deck in decks(building, settings) for panel in deck.panels]
    totals = {
        case: max(sum(load.value for load in own if load.case == case) for own in loads)
        for case in dict.fromkeys(load.case for own in loads for load in own)
    }
    listed = ", ".join(f"{case} = {KPA.of(total):.2f}" for case, total in totals.items())
    return (*data, Message("element.slab.loads", {"loads": listed}), *setting.stated_bars(table.bars.stated))
