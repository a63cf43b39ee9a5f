"""Which panels each floor has: from the decks that are drawn, and over the bays of a frame that has none."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.importers.framing.ground import Ground
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.panels import FloorPlan, Panel
from bimnsr.importers.framing.pieces import Deck
from bimnsr.importers.framing.plan import mended, polygons, segments, widest_circle, without_strips
from bimnsr.importers.framing.shafts import SeismicJoint
from bimnsr.importers.framing.skeleton import Skeleton
from bimnsr.importers.framing.tolerances import FLOOR_STEP, LEAST_STOREY, LONGEST_OVERHANG, LONGEST_SPAN, TOUCH
from bimnsr.importers.framing.wall_edges import wall_edges
from bimnsr.importers.parts import Parts, Plate
from bimnsr.model.geometry import Outline
from bimnsr.model.walls import Wall

HIGHEST_RIDGE = 3500.0  # of a light roof over the beams that carry it
LEAST_PATCH = 1e6
WIDEST_GAP = 1.25 * LONGEST_SPAN  # between two parts of a floor, for it to be a bay that was too wide for a beam
LEAST_ROOM = 1500.0


@dataclass
class Flooring:
    """No panel can stand for the `loose` decks, nor the `seated` ones. `overlays` are light decks on concrete ones."""

    panels: list[Panel] = field(default_factory=list)
    loose: list[Deck] = field(default_factory=list)
    seated: list[Deck] = field(default_factory=list)
    overlays: list[Deck] = field(default_factory=list)


def voids_at(parts: Parts, z: float, with_stairs: bool = False) -> BaseGeometry:
    outlines = [void.outline for void in parts.voids if abs(void.elevation - z) <= FLOOR_STEP]
    return _area_of(outlines + (_stair_wells(parts, z) if with_stairs else []))


def stairs_at(parts: Parts, z: float) -> BaseGeometry:
    return _area_of(_stair_wells(parts, z))


def _stair_wells(parts: Parts, z: float) -> list[Outline]:
    return [stair.outline for stair in parts.stairs if stair.bottom + FLOOR_STEP < z <= stair.top + FLOOR_STEP]


def _area_of(outlines: list[Outline]) -> BaseGeometry:
    return shapely.union_all(sorted((shape for o in outlines for shape in mended(o)), key=lambda shape: shape.bounds))


def lay_floors(
    parts: Parts,
    skeleton: Skeleton,
    decks: list[Deck],
    ground: Ground,
    joints: list[SeismicJoint],
    propose: bool,
    notes: Notes,
) -> Flooring:
    flooring = Flooring()
    at_floor: dict[float, list[Deck]] = {z: [] for z in (*skeleton.floors, *(b.wall.top for b in skeleton.walls))}
    for deck in decks:
        floor = deck.floor if deck.concrete else _floor_under(deck, skeleton)
        if floor is None:
            flooring.loose.append(deck)
        else:
            at_floor.setdefault(floor, []).append(replace(deck, floor=floor))
    sheets = list(flooring.loose)
    heads, nodes = [storey.end for storey in skeleton.storeys], skeleton.nodes
    for z, here in sorted(at_floor.items()):
        columns = [node for node in heads if abs(node.at[2] - z) <= FLOOR_STEP]
        plan = FloorPlan(skeleton.floors.get(z, []), wall_edges(skeleton.walls, nodes, z), columns)
        resting = [*plan.beams, *(edge for edge in plan.walls if edge.beam.floor == z)]
        aloft = [edge for edge in resting if ground.height_of(edge.start.at) >= LEAST_STOREY]
        all_proposed = {edge.beam.proposed for edge in set(aloft).intersection(plan.beams)} == {True}
        undrawn = all_proposed or not any(deck.concrete for deck in decks)
        if any(0 <= deck.top - z <= HIGHEST_RIDGE and deck.footprint.intersects(plan.enclosure) for deck in sheets):
            aloft = []
        if aloft and not here:
            voids = voids_at(parts, z, with_stairs=True)
            proposed = _proposed(plan, z, voids, ground, notes) if propose and undrawn else []
            if propose and undrawn and not plan.beams:
                proposed += _between_walls(plan, z, voids)
            flooring.panels += proposed
            if not proposed:
                notes.add("warning", "framing.no_slab", aloft[0].start.at)
            else:
                taken = shapely.union_all([voids, *(panel.footprint for panel in proposed if not panel.enclosed)])
                for gap in _unframed(plan, z, parts.walls, taken):
                    inside = gap.representative_point()
                    notes.add("warning", "framing.unframed_bay", (inside.x, inside.y, z))
        gaps = shapely.union_all([joint.footprint for joint in joints if joint.parts_floor(z)])
        _lay_drawn(flooring, plan, here, voids_at(parts, z), gaps, notes)
    return flooring


def _floor_under(deck: Deck, skeleton: Skeleton) -> float | None:
    """The level beams or the walls that carry a light deck, unless sloped ones do."""
    under = [
        beam
        for beam in (*(edge.beam for edge in skeleton.edges), *(bearing.body for bearing in skeleton.walls))
        if deck.top - HIGHEST_RIDGE <= beam.top <= deck.top + FLOOR_STEP
        and deck.footprint.dwithin(beam.footprint, TOUCH)
    ]
    return max(under, key=lambda beam: beam.top).floor if under else None


def _proposed(plan: FloorPlan, z: float, voids: BaseGeometry, ground: Ground, notes: Notes) -> list[Panel]:
    bays = []
    passing = shapely.union_all(segments(edge.line for edge in plan.walls if edge.beam.floor != z)).buffer(TOUCH)
    for bay in plan.bays:
        if bay.exterior.intersection(passing).length > bay.exterior.length / 2:
            continue  # a room between its floors
        inside = bay.representative_point()
        if bay.area > LONGEST_SPAN**2 / 2 and widest_circle(bay) > LONGEST_SPAN:
            notes.add("warning", "framing.open_bay", (inside.x, inside.y, z))
        elif ground.height_of((inside.x, inside.y, z)) >= LEAST_STOREY:
            bays.append(bay)
    shapes = polygons(shapely.union_all(bays))
    decks = [Deck(Plate(Outline.of(shape), z), shape, z, proposed=True) for shape in shapes]
    return [panel for panel in plan.panels(decks, voids, shapely.Polygon()) if panel.enclosed] if decks else []


def _between_walls(plan: FloorPlan, z: float, voids: BaseGeometry) -> list[Panel]:
    """Over the rooms that are open to the façade, as a tunnel form leaves them."""
    decks = [Deck(Plate(Outline.of(gap), z), gap, z, proposed=True) for gap in _unframed(plan, z, (), voids)]
    panels = plan.panels(decks, voids, shapely.Polygon()) if decks else []
    return [
        panel for panel in panels if not (panel.enclosed or panel.cantilever) and panel.spans[0] <= LONGEST_SPAN / 2
    ]


def _unframed(plan: FloorPlan, z: float, walls: Sequence[Wall], voids: BaseGeometry) -> list[shapely.Polygon]:
    """What lies outside every bay, yet between beams or walls that are about a span apart."""
    under = segments((w.start, w.end) for w in walls if w.bottom + LEAST_STOREY <= z <= w.top + FLOOR_STEP)
    built = [plan.enclosure, *plan.lines.geometries, *under]
    grown = shapely.buffer(built, WIDEST_GAP / 2, cap_style="square", join_style="mitre")
    closed = shapely.union_all(grown).buffer(-WIDEST_GAP / 2, join_style="mitre")
    gaps = polygons(without_strips(closed.difference(plan.enclosure).difference(voids), LEAST_ROOM))
    return [gap for gap in gaps if gap.area > LEAST_ROOM**2]


def _lay_drawn(
    flooring: Flooring, plan: FloorPlan, decks: list[Deck], voids: BaseGeometry, gaps: BaseGeometry, notes: Notes
) -> None:
    concrete, light = [deck for deck in decks if deck.concrete], [deck for deck in decks if not deck.concrete]
    panels = plan.panels(concrete, voids, gaps) if concrete else []
    if light:
        slab = shapely.union_all([panel.footprint for panel in panels])
        for deck in light:
            over = polygons(deck.footprint.intersection(slab))
            flooring.overlays += [replace(deck, footprint=shape) for shape in over if shape.area >= LEAST_PATCH]
        taken = shapely.union_all([voids, slab, *(deck.footprint for deck in concrete)])
        panels += plan.panels(light, taken, gaps)
    for panel in panels:
        source_ids, place = [panel.deck.plate.source_id], replace(panel.deck, footprint=panel.footprint).middle
        if panel.held.is_empty:
            flooring.loose.append(replace(panel.deck, footprint=panel.footprint))
            continue
        flooring.panels.append(panel)
        if not panel.enclosed and not panel.held.buffer(LONGEST_OVERHANG).covers(panel.footprint):
            notes.add("error" if panel.deck.concrete else "warning", "framing.slab_overhang", place, source_ids)
        if panel.deck.concrete and panel.footprint.dwithin(plan.bare_columns, TOUCH):
            notes.add("info", "framing.flat_slab", place, source_ids)
    used = {panel.deck for panel in panels}
    for deck in concrete:
        if deck not in used and not _in_a_panel(deck, panels):
            notes.add("warning", "framing.slab_unused", deck.middle, [deck.plate.source_id])
        elif deck.footprint.intersection(gaps).area > LEAST_PATCH / 10 and _is_parted(deck, gaps):
            notes.add("warning", "framing.slab_cut", deck.middle, [deck.plate.source_id])


def _in_a_panel(deck: Deck, panels: list[Panel]) -> bool:
    """Whether the deck is one of several that make up a panel side by side."""
    inside = deck.footprint.representative_point()
    return any(panel.footprint.contains(inside) and not panel.deck.footprint.contains(inside) for panel in panels)


def _is_parted(deck: Deck, gaps: BaseGeometry) -> bool:
    return sum(part.area > LEAST_PATCH for part in polygons(deck.footprint.difference(gaps))) > 1
