"""Floors made ready for the frame's analysis: their direction, their ribs, and a depth with which they pass."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

import shapely

from bimnsr.analysis import analyse
from bimnsr.analysis.floors.decks import Deck
from bimnsr.analysis.gravity.slab_weight import slab_weight
from bimnsr.design.floors.added_beams import ANCHORING_WIDTH
from bimnsr.design.floors.decks import decks
from bimnsr.design.floors.depths import RIB_STEP, SLAB_STEP, bands_suffice, ribs_suffice, solid_depths, topping_suffices
from bimnsr.design.floors.directions import with_directions
from bimnsr.design.floors.flush_edges import with_flush_edges
from bimnsr.design.floors.reinforcing.rib_layout import joists_of
from bimnsr.design.floors.rib_demands import Lane
from bimnsr.design.floors.trimming import with_trimmed_openings
from bimnsr.design.floors.verifying.toppings import lacks_ribs
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, info, warning
from bimnsr.model.floors import Slab
from bimnsr.model.members import Member
from bimnsr.model.ribs import Joist, Ribs
from bimnsr.model.sections import Rect, label
from bimnsr.model.units import KPA
from bimnsr.nsr10.joists import MOST_WIDTHS_DEEP
from bimnsr.settings import Settings

THICKEST_SLAB = 400.0
THICKEST_TOPPING = 100.0
TOPPING_WITH_WALLS = 60.0  # holds the heaviest mesh, which taking an earthquake to the walls may need


def laid_out(building: Building, settings: Settings) -> tuple[Building, tuple[Finding, ...]]:
    topping = TOPPING_WITH_WALLS if any(wall.structural for wall in building.walls) else 0.0
    building = replace(building, slabs=tuple(_with_ribs(s, settings, topping) for s in with_directions(building)))
    building, extended = with_flush_edges(building, settings)
    building, trimmed = with_trimmed_openings(building, settings)
    drawn = building
    known: dict[Hashable, bool] = {}
    while True:
        found = decks(building, settings)
        ribbed = [(deck, joists_of(deck, None, settings)) for deck in found if deck.slab.ribbed]
        if ribbed:
            building = _weighed(building, ribbed)
            found = decks(building, settings)
        joists = {deck.slab.id: ribs for deck, ribs in ribbed}
        on_columns = any(deck.strips and _free(deck, settings) for deck in found)
        analysis = analyse(building, settings) if on_columns else None
        grown = {
            s.id: s for d in found if d.slab.ribbed for s in _deepened(d, joists[d.slab.id], settings, known, analysis)
        }
        grown |= {s.id: s for deck in found if not deck.slab.ribbed for s in _thickened(deck, settings, analysis)}
        if not grown:
            break
        building = replace(building, slabs=tuple(grown.get(slab.id, slab) for slab in building.slabs))
    building = _with_beams_for_ribs(_with_panels_left_out(building, ribbed), ribbed, settings)
    return building, (*extended, *trimmed, *_slab_findings(drawn, building), *_beam_findings(drawn, building))


def _with_ribs(slab: Slab, settings: Settings, topping: float) -> Slab:
    if not slab.ribbed:
        return slab
    own, usual = slab.ribs, settings.flooring.ribs_over(Ribs(topping, formers=settings.flooring.void_formers))
    sizes = (own.topping or usual.topping, own.width or usual.width, own.spacing or usual.spacing)
    return replace(slab, ribs=Ribs(*sizes, formers=usual.formers))


def _weighed(building: Building, ribbed: list[tuple[Deck, list[Joist]]]) -> Building:
    """Each ribbed panel with the share of its plan that its ribs really take."""
    shares = {}
    for deck, joists in ribbed:
        for panel in deck.panels:
            if plans := [joist.footprint() for joist in joists if panel.slab.id in joist.slabs]:
                ribs = deck.plan(shapely.union_all(plans))
                shares[panel.slab.id] = round(ribs.intersection(panel.clear).area / panel.clear.area, 3)
    slabs = (replace(s, ribs=replace(s.ribs, share=shares[s.id])) if s.id in shares else s for s in building.slabs)
    return replace(building, slabs=tuple(slabs))


def _with_panels_left_out(building: Building, ribbed: list[tuple[Deck, list[Joist]]]) -> Building:
    """The ribs beside such a panel end at it, and the frame must be loaded as they are designed."""
    bare = {panel.slab.id for deck, joists in ribbed for panel in deck.panels if lacks_ribs(deck, panel, joists)}
    slabs = (replace(s, ribs=replace(s.ribs, left_out=True)) if s.id in bare else s for s in building.slabs)
    return replace(building, slabs=tuple(slabs)) if bare else building


def _free(deck: Deck, settings: Settings) -> list[Slab]:
    return [panel.slab for panel in deck.panels if settings.sizing.mode != "keep" or panel.slab.proposed]


def _thickened(deck: Deck, settings: Settings, analysis: Analysis | None) -> list[Slab]:
    """The panels of a solid deck that must and may change."""
    free = _free(deck, settings)
    depths = solid_depths(deck, settings, analysis) if free else {}
    short = (slab for slab in free if slab.id in depths and slab.thickness < THICKEST_SLAB)
    return [_changed(slab, min(depths[slab.id], THICKEST_SLAB), slab.ribs) for slab in short]


def _deepened(
    deck: Deck, joists: list[Joist], settings: Settings, known: dict[Hashable, bool], analysis: Analysis | None
) -> list[Slab]:
    """The panels of a ribbed deck change together."""
    free = _free(deck, settings)
    if len(free) < len(deck.panels) or not joists:
        return []
    slab, depth = deck.slab, (deck.slab.thickness // RIB_STEP + 1) * RIB_STEP
    if slab.solid_depth < min(THICKEST_TOPPING, slab.thickness / 3) and not topping_suffices(deck, joists):
        topping = (slab.solid_depth // SLAB_STEP + 1) * SLAB_STEP
        return [_changed(each, each.thickness, replace(each.ribs, topping=topping)) for each in free]
    deepest = min(settings.sizing.max_beam_depth, MOST_WIDTHS_DEEP * (slab.ribs.width or depth))
    if depth <= deepest and not (
        bands_suffice(deck, joists, settings, analysis) and ribs_suffice(deck, joists, settings, known)
    ):
        return [_changed(each, depth, each.ribs) for each in free]
    return []


def _changed(slab: Slab, thickness: float, ribs: Ribs) -> Slab:
    """A stated weight grows by as much as the concrete does."""
    changed = replace(slab, thickness=thickness, ribs=ribs)
    if slab.self_weight is None:
        return changed
    before, after = (slab_weight(replace(each, self_weight=None)) for each in (slab, changed))
    return replace(changed, self_weight=slab.self_weight + after - before)


def _with_beams_for_ribs(building: Building, ribbed: list[tuple[Deck, list[Joist]]], settings: Settings) -> Building:
    """Beams as deep as the ribs that rest on them, and wide enough to anchor those that end in them."""
    least: dict[Hashable, tuple[float, float]] = {}
    for deck, joists in ribbed:
        for joist in joists:
            lane = Lane.of(deck, joist)
            for near, far in joist.bearings:
                ends = joist.kind == "rib" and len(joist.bearings) > 1 and (near < 1 or far > joist.length - 1)
                for beam in deck.beams_at(lane.along + (near + far) / 2, lane.across, lane.direction):
                    b, h = least.get(_family(beam), (0.0, 0.0))
                    least[_family(beam)] = (max(b, ANCHORING_WIDTH * ends), max(h, joist.depth))

    def enlarged(beam: Member) -> Member:
        b, h = least.get(_family(beam), (0.0, 0.0))
        fixed = (
            beam.locked or (settings.sizing.mode == "keep" and not beam.proposed) or not isinstance(beam.section, Rect)
        )
        small = beam.section.b < b or beam.section.h < h
        return beam.resized(Rect(max(beam.section.b, b), max(beam.section.h, h))) if small and not fixed else beam

    return replace(building, members=tuple(map(enlarged, building.members))) if least else building


def _family(beam: Member) -> Hashable:
    """Beams that are sized together, and run the same way."""
    return beam.group or beam.id, beam.kind, beam.level, beam.section, round(abs(float(beam.axes.basis[0, 0])), 1)


def _slab_findings(drawn: Building, building: Building) -> Iterator[Finding]:
    thickened: dict[tuple[str, float, float], list[Slab]] = defaultdict(list)
    ribbed: dict[tuple[float, ...], list[Slab]] = defaultdict(list)
    for old, new in zip(drawn.slabs, building.slabs, strict=True):
        if new.thickness != old.thickness:
            thickened["floors.thickened", old.thickness, new.thickness].append(new)
        if new.ribs.topping != old.ribs.topping:
            thickened["floors.topping_thickened", old.solid_depth, new.solid_depth].append(new)
        if new.ribs.share:
            ribs = new.rib_sizes
            ribbed[new.thickness, ribs.topping, ribs.width, ribs.spacing].append(new)
    for (message, old_depth, depth), slabs in thickened.items():
        yield _about(warning(message, old=old_depth / 10, new=depth / 10, count=len(slabs)), slabs)
    for (depth, topping, width, spacing), slabs in ribbed.items():
        weights = [KPA.of(slab_weight(slab)) for slab in slabs]
        sizes = {"depth": depth / 10, "topping": topping / 10, "width": width / 10, "spacing": spacing / 1000}
        yield _about(info("floors.ribs", weight=max(weights), **sizes), slabs)


def _beam_findings(drawn: Building, building: Building) -> Iterator[Finding]:
    changed: dict[tuple[str, str], list[Member]] = defaultdict(list)
    for old, new in zip(drawn.members, building.members, strict=True):
        if new.section != old.section:
            changed[label(old.section), label(new.section)].append(new)
    for (before, after), beams in changed.items():
        yield _about(warning("floors.beams_enlarged", old=before, new=after, count=len(beams)), beams)


def _about(finding: Finding, elements: list[Slab] | list[Member]) -> Finding:
    return finding.about(members=(each.id for each in elements), source_ids=(each.source_id for each in elements))
