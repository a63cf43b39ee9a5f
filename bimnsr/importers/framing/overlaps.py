"""Beams that the file draws twice, in strips side by side, or only up to the soffit of their slab."""

import math
from dataclasses import replace

from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.pieces import Beam, Column, Deck
from bimnsr.importers.framing.plan import near_pairs
from bimnsr.importers.framing.tolerances import FLOOR_STEP, PARALLEL, TOUCH
from bimnsr.model.sections import Rect, area

THICKEST_TOPPING = 300.0
LEAST_REMNANT = 300.0
LONGEST_LAP = 1000.0  # beams may overlap by this much inside their support
MOST = 0.8


def through_slabs(beams: list[Beam], decks: list[Deck], notes: Notes) -> list[Beam]:
    """A beam cast with the slab over it is as deep as both, though exporters cut the slab out of it."""
    slabs = [
        deck
        for deck in decks
        if deck.concrete and deck.plate.system != "on_grade" and 0 < (deck.plate.thickness or 0) <= THICKEST_TOPPING
    ]
    covers: dict[int, dict[float, float]] = {}
    for i, j in near_pairs(beams, slabs, 0.0, TOUCH):
        beam, slab = beams[i], slabs[j]
        if beam.level and beam.sized and isinstance(beam.section, Rect) and beam.top < slab.top - TOUCH:
            shares = covers.setdefault(i, {})
            shares[slab.top] = shares.get(slab.top, 0.0) + slab.footprint.intersection(beam.footprint).area
    deepened = list(beams)
    for index, shares in covers.items():
        beam, top = beams[index], max(shares, key=shares.__getitem__)
        if shares[top] > beam.footprint.area / 3:
            rise = round(top - beam.top)
            start, end = ((x, y, z + rise / 2) for x, y, z in (beam.start, beam.end))
            deepened[index] = replace(beam, start=start, end=end, section=Rect(beam.section.b, beam.section.h + rise))
            notes.piece("info", "framing.deepened", beam)
    return deepened


def without_doubles(beams: list[Beam], columns: list[Column], notes: Notes) -> tuple[list[Beam], list[Beam]]:
    """The beams that remain, and the ledges: strips along the side of a beam that have no support of their own."""
    lost: dict[int, list[tuple[float, float]]] = {}
    beside: dict[int, int] = {}
    for pair in near_pairs(beams, beams, TOUCH, -TOUCH):
        if abs(beams[pair[0]].sine_to(beams[pair[1]])) > PARALLEL:
            continue
        i, j = sorted(pair, key=lambda k: (beams[k].sized, area(beams[k].section), round(beams[k].run), -k))
        lesser, greater = beams[i], beams[j]
        (first, side), (last, _) = sorted((lesser.local(greater.start[:2]), lesser.local(greater.end[:2])))
        first, last = max(first, 0.0), min(last, lesser.run)
        if last - first < min(LONGEST_LAP, MOST * lesser.run):
            continue
        side = greater.local(lesser.at((first + last) / 2)[:2])[1]
        if abs(side) < max(lesser.half, greater.half):
            lost.setdefault(i, []).append((first, last))
        elif last - first >= MOST * lesser.run and not _on_own_column(lesser, columns):
            beside[i] = j
    kept, ledges = list(beams), []
    for i, j in beside.items():
        if j not in beside and j not in lost and (wider := _widened(kept[j], beams[i])):
            kept[j] = wider
            notes.add("info", "framing.widened", wider.middle, [beams[i].stick.source_id, wider.stick.source_id])
        else:
            ledges.append(beams[i])
    for index in lost:
        notes.piece("warning", "framing.doubled", beams[index])
    return [part for i, beam in enumerate(kept) if i not in beside for part in remnants(beam, lost.get(i))], ledges


def _on_own_column(beam: Beam, columns: list[Column]) -> bool:
    for column in columns:
        along, across = beam.local(column.centre(beam.top))
        reach = max(column.section.b, column.section.h)
        in_plan = abs(across) <= beam.half + TOUCH and -reach <= along <= beam.run + reach
        if in_plan and column.bottom - FLOOR_STEP < beam.bottom < column.top + FLOOR_STEP:
            return True
    return False


def _widened(beam: Beam, strip: Beam) -> Beam | None:
    same_depth = abs(beam.top - strip.top) <= TOUCH and abs(beam.bottom - strip.bottom) <= TOUCH
    if not (same_depth and isinstance(beam.section, Rect) and strip.run >= MOST * beam.run):
        return None
    side = beam.local(strip.middle[:2])[1]
    extra = round(abs(side) + strip.half - beam.half)
    shift = math.copysign(extra / 2, side)
    section = Rect(beam.section.b + extra, beam.section.h)
    return replace(beam, start=beam.at(0.0, shift), end=beam.at(beam.run, shift), section=section)


def remnants(beam: Beam, lost: list[tuple[float, float]] | None) -> list[Beam]:
    if not lost:
        return [beam]
    left, reached = [], 0.0
    for first, last in [*sorted(lost), (beam.run, beam.run)]:
        if first - reached >= LEAST_REMNANT:
            left.append(beam.between(reached, first))
        reached = max(reached, last)
    return left
