"""The elevation at which each level beam and each slab is analysed."""

from dataclasses import replace

from bimnsr.importers.framing.pieces import Beam, Deck
from bimnsr.importers.framing.plan import groups, near_pairs
from bimnsr.importers.framing.tolerances import FLOOR_STEP, LEAST_CLEAR, TOUCH

SAME_LEVEL = 50.0  # floors that do not touch share a level if they are this close
ACROSS_A_COLUMN = 800.0
STRIP = 1000.0  # a beam counts as this width of slab in choosing the floor's elevation


def on_floors(beams: list[Beam], decks: list[Deck]) -> tuple[list[Beam], list[Deck]]:
    """Beams and slabs that meet, with small steps between them, take the top that most of them have."""
    suspended = [deck for deck in decks if deck.plate.system != "on_grade"]
    flat: list[Beam | Deck] = [*(beam for beam in beams if beam.level), *suspended]
    tops = {round(part.top) for part in flat}
    if all(abs(a - b) > 3 * FLOOR_STEP for a in tops for b in tops if a != b):
        floor = {part: float(round(part.top)) for part in flat}
    else:
        floor = _floors(flat)
    placed = [replace(beam, floor=floor.get(beam)) for beam in beams]
    return placed, [replace(deck, floor=floor.get(deck, deck.top)) for deck in decks]


def _floors(flat: list[Beam | Deck]) -> dict[Beam | Deck, float]:
    links = [(i, j) for i, j in near_pairs(flat, flat, ACROSS_A_COLUMN, LEAST_CLEAR) if _meet(flat[i], flat[j])]
    bands = [band for group in groups(len(flat), links) for band in _bands([flat[index] for index in group])]
    levels: list[float] = []
    floor: dict[Beam | Deck, float] = {}
    for top, parts in sorted(bands, key=lambda band: (-sum(map(_extent, band[1])), band[0])):
        level = next((level for level in levels if abs(level - top) <= SAME_LEVEL), None)
        if level is None:
            levels.append(level := top)
        floor |= dict.fromkeys(parts, level)
    return floor


def _meet(a: Beam | Deck, b: Beam | Deck) -> bool:
    """They touch, or they are beams that point at each other, as they do from the faces of a column."""
    if a.footprint.distance(b.footprint) <= TOUCH:
        return True
    if not (isinstance(a, Beam) and isinstance(b, Beam)):
        return False
    return abs(a.sine_to(b)) > 0.5 or abs(a.local(b.middle[:2])[1]) < a.half + b.half


def _bands(parts: list[Beam | Deck]) -> list[tuple[float, list[Beam | Deck]]]:
    bands = []
    while parts:
        extents: dict[float, float] = {}
        for part in parts:
            extents[float(round(part.top))] = extents.get(round(part.top), 0.0) + _extent(part)
        top = max(sorted(extents), key=lambda z: round(extents[z], -3))
        within = {part for part in parts if part.top >= top - FLOOR_STEP and _low_enough(part, top)}
        bands.append((top, [part for part in parts if part in within]))
        parts = [part for part in parts if part not in within]
    return bands


def _low_enough(part: Beam | Deck, floor: float) -> bool:
    upstand = isinstance(part, Beam) and part.bottom <= floor + TOUCH
    return upstand or part.top <= floor + FLOOR_STEP


def _extent(part: Beam | Deck) -> float:
    if isinstance(part, Beam):
        return part.run * STRIP
    return part.footprint.area if part.concrete else 1.0
