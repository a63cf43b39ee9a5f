"""The verdict on the floors of a building."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from bimnsr.analysis.floors.decks import Deck
from bimnsr.design.floors.decks import decks
from bimnsr.design.floors.rib_demands import RibDemands
from bimnsr.design.floors.slab_steel import deck_runs
from bimnsr.design.floors.verifying.column_strips import ColumnStrips
from bimnsr.design.floors.verifying.diaphragms import verify_diaphragms
from bimnsr.design.floors.verifying.punching import verify_punching
from bimnsr.design.floors.verifying.ribs import verify_rib
from bimnsr.design.floors.verifying.slab_column import verify_slab_column
from bimnsr.design.floors.verifying.slabs import verify_slabs
from bimnsr.design.floors.verifying.toppings import bearing_depth, mesh_checks, proportions, topping_steel
from bimnsr.design.floors.verifying.waffles import verify_waffle
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.findings import warning
from bimnsr.model.wall_tops import WallTop
from bimnsr.settings import Settings


def verify(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    """`bars` are all those of the building. A solid panel with no steel, or a ribbed one with no ribs, is left out."""
    found = decks(building, settings)
    whole = verify_slab_column(building, found, analysis) + verify_diaphragms(building, found, bars, analysis, settings)
    return verify_decks(building, found, bars, settings, analysis) + whole + _bent_by_walls(found, analysis)


def _bent_by_walls(found: Sequence[Deck], analysis: Analysis) -> Verdict:
    slabs = [p.slab for deck in found for p in deck.panels if any(isinstance(beam, WallTop) for beam in p.beams)]
    drift = max((max(storey.drift_ratio) for each in analysis.structures for storey in each.storeys), default=0.0)
    said = warning("floors.bent_by_walls", count=len(slabs), drift=100 * drift)
    return Verdict(findings=(said.about(members=(slab.id for slab in slabs)),) if slabs and drift else ())


def verify_decks(
    building: Building, found: Sequence[Deck], bars: Sequence[Bar], settings: Settings, analysis: Analysis | None = None
) -> Verdict:
    """Under gravity. With an `analysis`, slabs on columns are also checked for its sway."""
    hosted: dict[str, list[Bar]] = defaultdict(list)
    for bar in bars:
        hosted[bar.host].append(bar)
    checks: list[Check] = []
    for deck in found:
        panels = {panel.slab.id: panel for panel in deck.panels}
        meshes = [mesh for mesh in building.meshes if mesh.host in panels]
        for mesh in meshes:
            checks += mesh_checks(deck, panels[mesh.host], mesh)
        if deck.slab.ribbed:
            checks += _ribbed(deck, building, hosted, settings, analysis)
        elif (own := [bar for slab in panels for bar in hosted.get(slab, ())]) or meshes:
            checks += verify_slabs(deck, own, meshes, settings, analysis)
            checks += verify_punching(deck, own, analysis)
            lying = [deck_runs(deck, own, direction) for direction in (0, 1) if deck.strips]
            checks += (found.check for found in ColumnStrips(deck, analysis).checks(lying))
    return Verdict(governing(checks))


def _ribbed(
    deck: Deck, building: Building, hosted: Mapping[str, list[Bar]], settings: Settings, analysis: Analysis | None
) -> Iterator[Check]:
    ids = {panel.slab.id for panel in deck.panels}
    joists = [joist for joist in building.joists if ids.issuperset(joist.slabs)]
    demands, roofs = RibDemands(deck, joists), {panel.slab.id for panel in deck.panels if panel.slab.roof}
    if any(joist.kind == "band" for joist in joists):
        yield from verify_waffle(deck, joists, hosted, settings, analysis)
    for joist in (joist for joist in joists if joist.ordinary):
        yield from verify_rib(
            joist, demands.of(joist), hosted.get(joist.id, ()), roofs.issuperset(joist.slabs), settings
        )
        yield from bearing_depth(deck, joist)
    for panel in deck.panels:
        meshes = [mesh for mesh in building.meshes if mesh.host == panel.slab.id]
        through = [joist for joist in joists if panel.slab.id in joist.slabs]
        if through or meshes:
            yield from proportions(deck, panel, through)
            yield from topping_steel(deck, panel, through, meshes)
