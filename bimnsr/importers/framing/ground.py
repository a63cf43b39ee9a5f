"""Which columns stand on the ground, which slabs lie on it, and the footings that the file draws."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import MultiPoint, Polygon

from bimnsr.importers.framing.contacts import HEADROOM
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.pieces import Beam, Deck
from bimnsr.importers.framing.plan import mended, near_pairs
from bimnsr.importers.framing.shafts import Shaft
from bimnsr.importers.framing.tolerances import FLOOR_STEP, LEAST_STOREY, LONGEST_OVERHANG, TOUCH
from bimnsr.importers.parts import Pad
from bimnsr.model.geometry import Point

TALLEST_PEDESTAL = 2500.0
CLEAR_OF_BASEMENT = 500.0
USUAL_PAD = 400.0
LEAST_RAFT = 250.0


@dataclass(frozen=True)
class Base:
    """One valid polygon of a pad."""

    pad: Pad
    footprint: Polygon

    @property
    def thickness(self) -> float:
        return self.pad.thickness or USUAL_PAD

    @property
    def top(self) -> float:
        return self.pad.top

    @property
    def bottom(self) -> float:
        return self.pad.top - self.thickness


@dataclass(frozen=True, slots=True)
class Foot:
    z: float
    base: Base | None


@dataclass(frozen=True)
class Ground:
    feet: dict[Shaft, Foot]
    bases: list[Base]

    @cached_property
    def _places(self) -> np.ndarray:
        return np.array([(*shaft.centre(foot.z), foot.z) for shaft, foot in self.feet.items()])

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self._places[:, :2])

    def height_of(self, point: Point) -> float:
        """Above the nearest column foot."""
        if point[2] > self._highest + 2 * LEAST_STOREY:
            return point[2] - self._highest
        return point[2] - float(self._places[self._tree.query(point[:2])[1], 2])

    def height_of_deck(self, deck: Deck) -> float:
        """Above the lowest column foot under it."""
        under = self._places[shapely.intersects_xy(deck.footprint, self._places[:, 0], self._places[:, 1]), 2]
        return deck.top - float(under.min()) if under.size else self.height_of(deck.middle)

    @cached_property
    def _highest(self) -> float:
        return max(foot.z for foot in self.feet.values())


def find_ground(shafts: list[Shaft], beams: list[Beam], decks: list[Deck], pads: tuple[Pad, ...]) -> Ground:
    """A foot is on the ground if it is on a pad, as low as its neighbours, or clear of everything lower."""
    bases = [Base(pad, shape) for pad in pads for shape in mended(pad.outline)]
    bases.sort(key=lambda base: (-round(base.pad.top), base.footprint.bounds, base.pad.source_id))
    tree = shapely.STRtree([base.footprint for base in bases])
    feet: dict[Shaft, Foot] = {}
    for shaft in sorted(shafts, key=lambda shaft: shaft.bottom):
        under = [bases[index] for index in sorted(tree.query(shapely.Point(shaft.centre(shaft.bottom)), "intersects"))]
        base = next((b for b in under if _stands_on(shaft, b)), None)
        base = base or next((b for b in reversed(under) if _passes_through(shaft, b)), None)
        if base:
            feet[shaft] = Foot(base.pad.top if shaft.bottom <= base.pad.top + HEADROOM else shaft.bottom, base)
        elif _on_soil(shaft, feet, beams, decks):
            feet[shaft] = Foot(shaft.bottom, None)
    return Ground({shaft: feet[shaft] for shaft in shafts if shaft in feet}, bases)


def split_on_grade(decks: list[Deck], beams: list[Beam], ground: Ground, notes: Notes) -> tuple[list[Deck], list[Deck]]:
    """The suspended decks, and those that lie on the ground."""
    framed = {decks[i] for i, _ in near_pairs(decks, beams, TOUCH, TOUCH)}
    suspended, on_grade = [], []
    for deck in decks:
        height, system = ground.height_of_deck(deck), deck.plate.system
        low = height < LEAST_STOREY and deck not in framed
        if system == "on_grade":
            on_grade.append(deck)
        elif low or (system is None and height <= FLOOR_STEP):
            on_grade.append(replace(deck, plate=replace(deck.plate, system="on_grade")))
            notes.add("warning", "framing.on_grade", deck.middle, [deck.plate.source_id])
        else:
            suspended.append(deck)
    return suspended, on_grade


def into_footings(beams: list[Beam], ground: Ground, notes: Notes) -> list[Beam]:
    """A beam that ends in a footing goes on to the column that it points at on that footing."""
    bases = ground.bases
    longer = list(beams)
    for i, j in near_pairs(beams, bases, TOUCH, TOUCH):
        beam = longer[i]
        columns = [shaft for shaft, foot in ground.feet.items() if foot.base is bases[j]]
        places = [beam.local(shaft.centre(beam.top)) for shaft in columns]
        ahead = [along for along, across in places if abs(across) <= beam.half + CLEAR_OF_BASEMENT / 2]
        for end in (0.0, beam.run):
            tip = shapely.Point(beam.at(end)[:2])
            along = min(ahead, key=lambda along: abs(along - end), default=end)
            beyond = along < 0 if end == 0 else along > end
            loose = all(shaft.footprint.distance(beam.footprint) > TOUCH for shaft in columns)
            if beyond and loose and abs(along - end) <= TALLEST_PEDESTAL and bases[j].footprint.dwithin(tip, TOUCH):
                longer[i] = beam.between(min(along, 0.0), max(along, beam.run))
                notes.add("info", "framing.into_footing", beam.at(end), [beam.stick.source_id])
    return longer


def _stands_on(shaft: Shaft, base: Base) -> bool:
    return base.bottom - HEADROOM <= shaft.bottom <= base.top + TALLEST_PEDESTAL and shaft.top > base.top + HEADROOM


def _passes_through(shaft: Shaft, base: Base) -> bool:
    """A column drawn on down through a raft. A slab that is too thin to be one does not count."""
    thick = (base.pad.thickness or 0.0) >= LEAST_RAFT
    return thick and shaft.bottom < base.pad.top < min(shaft.bottom + TALLEST_PEDESTAL, shaft.top - LEAST_STOREY)


def _on_soil(shaft: Shaft, feet: dict[Shaft, Foot], beams: list[Beam], decks: list[Deck]) -> bool:
    z = shaft.bottom
    lower = [other.centre(foot.z) for other, foot in feet.items() if foot.z < z - LEAST_STOREY]
    if not lower:
        return True
    here = shapely.Point(shaft.centre(z))
    parts: list[Beam | Deck] = [*beams, *decks]
    at_foot = [part for part in parts if part.bottom - HEADROOM <= z <= part.top + HEADROOM]
    holding = [part for part in at_foot if part.footprint.intersects(shaft.footprint)]
    systems = [part.plate.system for part in holding if isinstance(part, Deck)]
    if "on_grade" in systems and set(systems) == {"on_grade"}:
        return True
    return MultiPoint(lower).convex_hull.distance(here) > (LONGEST_OVERHANG if holding else CLEAR_OF_BASEMENT)
