"""Beams, drawn as centre lines or by their faces, with the sizes that their labels give."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import STRtree

from bimnsr.importers.dxf import labels, strips
from bimnsr.importers.dxf.columns import Column
from bimnsr.importers.dxf.labels import Label
from bimnsr.importers.dxf.outlines import SLOPPY
from bimnsr.importers.dxf.shapes import Shape, Text
from bimnsr.importers.dxf.strips import Strip, Widths
from bimnsr.importers.dxf.vocabulary import Vocabulary
from bimnsr.model.findings import Finding, warning
from bimnsr.model.sections import Rect

WIDTHS = Widths(least=95.0, greatest=1005.0, with_centre_line=505.0)
MAX_DEPTH = 2500.0
MIN_LENGTH = 250.0
MIN_LONE_LENGTH = 1100.0  # among beams drawn by their faces, a shorter lone line is an end or a scrap
MOSTLY = 0.8
LABEL_REACH = 1200.0
MAX_SUPPORT = 1500.0  # the widest column across which a run of beams goes on
SPAN_TO_DEPTH = 12.0
BEAM_LETTERS = ("v", "b", "t", "g")  # viga, beam, trabe, girder


@dataclass(frozen=True, slots=True, eq=False)
class Beam:
    strip: Strip
    section: Rect | None
    name: str


@dataclass(frozen=True, slots=True)
class Schedule:
    """Sizes written away from their beams: by mark, and in a note for all of them."""

    by_mark: dict[str, Rect]
    general: Rect | None


def beam_strips(shapes: Sequence[Shape], columns: Sequence[Column]) -> list[Strip]:
    """One strip from column to column, or to the end of its lines."""
    wide, lines = strips.painted((shape for shape in shapes if len(shape.points) == 2 or shape.size > 500), WIDTHS)
    lines = strips.merged(lines, SLOPPY)
    centres = np.array([column.centre for column in columns]).reshape(-1, 2)
    pairs, singles = strips.paired(lines, WIDTHS)
    lone = sum(line.length for line in singles if line.length > MIN_LONE_LENGTH)
    by_faces = lone <= (1 - MOSTLY) * sum(pair.length for pair in pairs)
    if not by_faces:
        # Two centre lines side by side, as at a joint or a short cantilever, are not the faces of one beam.
        through = [len(_stations(line, centres, 2 * SLOPPY)) > 1 for line in lines]
        pairs, singles = strips.paired((line for line, on in zip(lines, through, strict=True) if not on), WIDTHS)
        singles += [line for line, on in zip(lines, through, strict=True) if on]
    pairs = _bridged(pairs + wide, lines)
    bodies = shapely.union_all([*(pair.body(SLOPPY) for pair in pairs), *(c.polygon.buffer(SLOPPY) for c in columns)])
    least = MIN_LONE_LENGTH if by_faces else MIN_LENGTH
    singles = [line for line in singles if line.line.difference(bodies).length >= max(least, line.length / 4)]
    return [piece for strip in pairs + singles for piece in _cut(strip, centres)]


def _bridged(pairs: list[Strip], lines: Sequence[Strip]) -> list[Strip]:
    """Faces are interrupted where another beam comes in. A bare gap, as at a seismic joint, stays."""
    bodies = STRtree([pair.body(SLOPPY) for pair in pairs])
    faces = STRtree([line.line for line in lines])
    whole: list[Strip] = []
    for row in strips.rows(pairs):
        whole.append(row[0])
        for strip in row[1:]:
            last = whole[-1]
            gap = math.dist(last.end, strip.start)
            middle = shapely.Point((last.end + strip.start) / 2)
            crossed = any(
                abs(pairs[i].direction @ strip.direction) < 0.95 and abs(pairs[i].local(last.end)[1]) > gap / 5
                for i in bodies.query(middle, "dwithin", strip.width / 2)
            )
            face_goes_on = any(
                abs(lines[i].direction @ strip.direction) > 0.999 and lines[i].length > gap
                for i in faces.query(middle, "dwithin", strip.width / 2 + 1)
            )
            if strip.width == last.width and gap <= WIDTHS.greatest and (crossed or face_goes_on):
                whole[-1] = strips.joined(last, strip)
            else:
                whole.append(strip)
    return whole


def _stations(strip: Strip, centres: np.ndarray, reach: float) -> list[float]:
    along, side = strip.local(centres)
    return sorted(
        along[(np.abs(side) <= reach) & (along > -MAX_SUPPORT / 2) & (along < strip.length + MAX_SUPPORT / 2)]
    )


def _cut(strip: Strip, centres: np.ndarray) -> list[Strip]:
    cuts = [0.0]
    for at in _stations(strip, centres, max(strip.width / 2, 150.0) + SLOPPY):
        if cuts[-1] + MAX_SUPPORT / 2 < at < strip.length - MAX_SUPPORT / 2:
            cuts.append(at)
    return [strip.between(near, far) for near, far in pairwise([*cuts, strip.length])]


def beam_label(text: Text, vocabulary: Vocabulary) -> Label | None:
    """What a text says of a beam, unless it is about a door, a room, a column or a joist."""
    found, says = labels.label(text.words), vocabulary.labels.found(text.words)
    marked = bool(found.mark) and found.letters.startswith(BEAM_LETTERS)
    sized = len(found.sizes) == 2 and min(found.sizes) >= WIDTHS.least and max(found.sizes) <= MAX_DEPTH
    if says.keys() - {"beam"} or vocabulary.role(text.layer) in ("opening", "column", "footing"):
        return None
    if sized and found.sizes[0] <= WIDTHS.greatest and (marked or "beam" in says or not found.letters):
        return found
    return found if marked and not found.sizes and not found.mark.isalpha() else None


def schedule(texts: Sequence[Text], vocabulary: Vocabulary) -> Schedule:
    """A mark, or a note, that is given two sizes gives none."""
    sizes: dict[str, set[tuple[float, ...]]] = {}
    for text in texts:
        if (found := beam_label(text, vocabulary)) and found.sizes:
            is_note = "beam" in vocabulary.labels.found(text.words) and not found.mark
            if is_note or not (found.mark.isalpha() or not found.mark):
                sizes.setdefault(found.mark.upper(), set()).add(found.sizes)
    by_mark = {mark: Rect(*min(known)) for mark, known in sizes.items() if len(known) == 1}
    general = by_mark.pop("", None)
    return Schedule(by_mark, general)


def sized_beams(
    pieces: Sequence[Strip], texts: Sequence[Text], known: Schedule, vocabulary: Vocabulary
) -> tuple[list[Beam], list[Finding]]:
    """A label holds for its own span, and for the spans in line with it that have none."""
    runs = list(_runs(pieces))
    own, disputed = _attached([strip for run in runs for strip in run], texts, known, vocabulary)
    depths = Counter(label.sizes[1] for label in own.values() if label.sizes)
    usual = max(depths, key=lambda depth: (depths[depth], depth), default=None)
    beams, guessed = [], []
    for run in runs:
        labelled = [strip for strip in run if strip in own]
        for strip in run:
            nearest = min(labelled, key=lambda other: _remoteness(other, strip, own[other]), default=None)
            label = own[nearest] if nearest else Label("", "", ())
            section = Rect(*label.sizes) if label.sizes else _of_layer(strip.layer) or known.general
            if strip.width and section and abs(section.b - strip.width) > SLOPPY:
                if abs(section.h - strip.width) <= SLOPPY and section.b > section.h:
                    section = Rect(section.h, section.b)
                else:
                    disputed.append(strip.source)
            if strip.width and not section:
                depth = usual or 50 * math.ceil(max(piece.length for piece in run) / SPAN_TO_DEPTH / 50 - 1e-6)
                section = Rect(strip.width, min(max(depth, 300.0), MAX_DEPTH) if usual is None else depth)
                guessed.append(strip.source)
            beams.append(Beam(strip, section, own.get(strip, label).mark))
    findings = [warning("drawing.beam_depth_assumed").about(source_ids=guessed)] * bool(guessed)
    return beams, findings + [warning("drawing.beam_label_disputed").about(source_ids=disputed)] * bool(disputed)


def _remoteness(other: Strip, strip: Strip, label: Label) -> tuple[bool, int, float]:
    middle = (strip.start + strip.end) / 2
    gap = 0.0 if other is strip else min(math.dist(middle, other.start), math.dist(middle, other.end))
    return not label.sizes, round(gap), -math.prod(label.sizes)


def _of_layer(layer: str) -> Rect | None:
    sizes = labels.label(layer).sizes
    return Rect(*sizes) if len(sizes) == 2 and min(sizes) >= WIDTHS.least and max(sizes) <= MAX_DEPTH else None


def _runs(pieces: Sequence[Strip]) -> Iterator[list[Strip]]:
    for row in strips.rows(pieces, SLOPPY):
        run = [row[0]]
        for last, strip in pairwise(row):
            if strip.width != last.width or strip.layer != last.layer or math.dist(last.end, strip.start) > MAX_SUPPORT:
                yield run
                run = []
            run.append(strip)
        yield run


def _attached(
    pieces: Sequence[Strip], texts: Sequence[Text], known: Schedule, vocabulary: Vocabulary
) -> tuple[dict[Strip, Label], list[str]]:
    """Each label goes to the nearest beam, and rather to one along which it is written."""
    tree = STRtree([piece.line for piece in pieces])
    offers: dict[int, list[tuple[float, Label]]] = {}
    for text in texts:
        if not (found := beam_label(text, vocabulary)) or not text.height:
            continue
        if not found.sizes and (listed := known.by_mark.get(found.mark.upper())):
            found = Label(found.mark, found.letters, (listed.b, listed.h))
        place = shapely.Point(text.at[:2])
        near = tree.query(place, "dwithin", max(LABEL_REACH, 4 * text.height)).tolist()
        across = {i: abs(pieces[i].direction @ text.up[:2]) / text.height for i in near}
        costs = {i: (pieces[i].line.distance(place) + text.height) * (1 + 3 * across[i]) for i in near}
        if costs:
            best = min(costs, key=lambda i: (round(costs[i]), -pieces[i].length))
            offers.setdefault(best, []).append((costs[best], found))
    own, disputed = {}, []
    for index, offered in offers.items():
        ordered = [label for _, label in sorted(offered, key=lambda offer: (round(offer[0]), offer[1].mark))]
        sizes = list(dict.fromkeys(label.sizes for label in ordered if label.sizes))
        mark = next((label.mark for label in ordered if label.mark), "")
        own[pieces[index]] = Label(mark, "", sizes[0] if sizes else ())
        disputed += [pieces[index].source] * (len(sizes) > 1)
    return own, disputed
