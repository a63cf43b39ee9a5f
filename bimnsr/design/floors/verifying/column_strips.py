"""The bars of column strips: moments at the supports, their transfer, and continuity (C.13.5.3, C.21.2.4)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.analysis.floors.decks import Deck
from bimnsr.analysis.floors.heads import heads
from bimnsr.analysis.floors.lines import facing, seen
from bimnsr.analysis.floors.plate_field import plate_field
from bimnsr.design.floors.column_strips import ColumnStrip, StripEnd, column_strips, combinations_of
from bimnsr.design.floors.placed import Runs
from bimnsr.design.floors.sections import strength
from bimnsr.design.floors.verifying.punching import Connection, Depth, connections, top_depth
from bimnsr.model.analysis import Analysis
from bimnsr.model.checks import Check
from bimnsr.model.forces import Effects
from bimnsr.model.geometry import Array
from bimnsr.model.units import KN_M, MM, MM2, MPA, NONE, Unit
from bimnsr.nsr10 import slab_column as code
from bimnsr.nsr10.punching import shear_fraction

SAMPLES = 13
OFF_BEAM = 300.0  # from a beam or a wall, into which bottom bars go only as far as C.13.3.3 asks


@dataclass(frozen=True, slots=True)
class StripCheck:
    """With the face and the strip whose steel it is about."""

    check: Check
    top: bool
    strip: ColumnStrip


class ColumnStrips:
    def __init__(self, deck: Deck, analysis: Analysis | None) -> None:
        self._deck, self._combinations = deck, combinations_of(analysis)
        self.strips = column_strips(deck, analysis)
        gravity = plate_field(deck).moments.under(self._combinations) if self.strips else None
        ends = [(strip, end) for strip in self.strips for end in strip.ends]
        self._at_faces = {end: self._face_moment(strip, end, gravity) for strip, end in ends if gravity}

    def checks(
        self, lying: Sequence[Runs], strips: Sequence[ColumnStrip] | None = None, depth: Depth | None = None
    ) -> Iterator[StripCheck]:
        """`lying` are the deck's bars in each direction. A `depth` stands for that of top bars not yet laid."""
        if not (strips := self.strips if strips is None else strips):
            return
        found = connections(self._deck, self.strips, self._combinations, depth or top_depth(lying))
        joints = {connection.column.end: connection for connection in found}
        for strip in strips:
            faces = [_Face(self._deck, strip, lying[strip.direction], top) for top in (False, True)]
            for end in strip.ends:
                moment, joint = self._at_faces[end], joints.get(end.node)
                for face, demand in zip(faces, (moment.high, -moment.low), strict=True):
                    yield face.bending("slab.strip_moment", "C.21.2.4.1", end, end.strip, self._worst(demand))
                if joint:
                    yield from self._transfer(strip, end, joint, faces)
                    yield from _at_column(strip, end, *faces)
                yield from _along_span(strip, end, *faces)

    def _face_moment(self, strip: ColumnStrip, end: StripEnd, gravity: Effects) -> Effects:
        """Over the width of the column strip, by combination."""
        across = np.linspace(*end.strip, 2 * SAMPLES + 1)[1::2]
        places = seen(np.column_stack([np.full(SAMPLES, end.face), across]), strip.direction)
        weights = np.asarray(plate_field(self._deck).mesh.interpolation(places).sum(axis=0))
        weights *= (end.strip[1] - end.strip[0]) / SAMPLES
        centre, spread = (values[:, :, strip.direction] @ weights for values in (gravity.centre, gravity.spread))
        sway = strip.sway(np.array([end.face]))
        return Effects(centre + sway.centre[:, 0], spread + sway.spread[:, 0])

    def _transfer(
        self, strip: ColumnStrip, end: StripEnd, joint: Connection, faces: Sequence["_Face"]
    ) -> Iterator[StripCheck]:
        """All by the top bars of the side that it hogs, or by the bottom ones where there is no other side."""
        b1, b2 = seen(np.ptp(joint.section.sides.reshape(-1, 2), axis=0), strip.direction).tolist()
        share = 1.0 if joint.by_flexure[strip.direction] else 1 - shear_fraction(b1, b2)
        centre, spread = (values[:, strip.direction] for values in (joint.moments.centre, joint.moments.spread))
        for face in faces if end.outer else faces[1:]:
            moment, name = self._worst(spread + centre * end.inward * (1 if face.top else -1))
            inputs = {"gf": (share, NONE), "Mu": (moment, KN_M)}
            yield face.bending("slab.transfer_moment", "C.13.5.3.2", end, end.band, (share * moment, name), inputs)

    def _worst(self, moments: Array) -> tuple[float, str]:
        return max(float(moments.max()), 0.0), self._combinations[int(moments.argmax())].name


class _Face:
    """The top or the bottom bars along a strip."""

    def __init__(self, deck: Deck, strip: ColumnStrip, lying: Runs, top: bool) -> None:
        self._deck, self._strip, self.top, self._h = deck, strip, top, strip.member.section.h
        low, high = min(end.strip[0] for end in strip.ends), max(end.strip[1] for end in strip.ends)
        own = ((lying.depth < self._h / 2) == top) & (lying.across >= low) & (lying.across <= high)
        fc = strip.member.concrete.fc
        self._bars = lying[own & (lying.depth > 0) & (lying.depth < self._h)].spliced(fc, self._h)
        self._lengths = self._bars.lengths(fc, self._h)

    def areas(self, along: Array, low: Array, high: Array) -> tuple[Array, Array]:
        """Of each bar between two limits at each place: that which is there, and that which is developed."""
        bars = self._bars
        present = bars.area * (bars.present(along) & (bars.across >= low[:, None]) & (bars.across <= high[:, None]))
        return present, present * bars.developed(along, *self._lengths)

    def in_strip(self, *along: float) -> tuple[Array, Array]:
        present, developed = self.areas(np.array(along), *self._strip.limits(np.array(along)))
        return present.sum(axis=1), developed.sum(axis=1)

    def at_face(self, end: StripEnd, limits: tuple[float, float]) -> tuple[Array, Array]:
        present, developed = self.areas(*np.array([[end.face], limits[:1], limits[1:]]))
        return present[0], developed[0]

    def bending(
        self,
        name: str,
        clause: str,
        end: StripEnd,
        limits: tuple[float, float],
        demand: tuple[float, str],
        more: dict[str, tuple[float, Unit]] | None = None,
    ) -> StripCheck:
        (present, developed), bars, fc = self.at_face(end, limits), self._bars, self._strip.member.concrete.fc
        depths = self._h - bars.depth if self.top else bars.depth
        d = float(present @ depths / present.sum()) if present.any() else self._h / 2
        b, fy = self._solid_width(end, limits), float(bars.fy.min()) if len(bars) else 420.0
        found = strength(b, fc, fy, *np.array([[developed.sum()], [present.sum()], [d]]))
        inputs = {"As": (float(developed.sum()), MM2), "fy": (fy, MPA), "fc": (fc, MPA), "b": (b, MM), "d": (d, MM)}
        inputs |= {"a": (float(found.block[0]), MM), "phi": (float(found.phi[0]), NONE), **(more or {})}
        name = f"{name}_{'top' if self.top else 'bottom'}"
        return self.check(name, clause, end, demand[0], float(found.moment[0]), KN_M, inputs, demand[1])

    def _solid_width(self, end: StripEnd, limits: tuple[float, float]) -> float:
        """A waffle is solid over its head. At a beam it has little more than its ribs."""
        slab, (low, high) = self._deck.slab, limits
        if end.column in heads(self._deck):
            _, first, _, last = facing(heads(self._deck)[end.column], self._strip.direction).bounds
            return float(min(high, last) - max(low, first))
        return (high - low) * (slab.rib_sizes.width / slab.rib_sizes.spacing if slab.ribbed else 1.0)

    def least(self, name: str, clause: str, end: StripEnd, share: float, whole: float, found: float) -> StripCheck:
        return self.check(name, clause, end, share * whole, found, MM2, {"k": (share, NONE), "As": (whole, MM2)})

    def check(
        self,
        name: str,
        clause: str,
        end: StripEnd,
        demand: float,
        capacity: float,
        unit: Unit,
        inputs: dict[str, tuple[float, Unit]],
        combination: str = "",
    ) -> StripCheck:
        place, slab = self._deck.point(end.face, sum(end.band) / 2, self._strip.direction), self._strip.member.slab
        return StripCheck(
            Check(name, slab, clause, demand, capacity, unit, inputs, combination, place), self.top, self._strip
        )


def _at_column(strip: ColumnStrip, end: StripEnd, bottom: _Face, top: _Face) -> Iterator[StripCheck]:
    whole, near = (float(top.at_face(end, limits)[0].sum()) for limits in (end.strip, end.band))
    yield top.least("slab.steel_near_column", "C.21.2.4.3", end, code.NEAR_COLUMN_SHARE, whole, near)
    middle = float(bottom.in_strip((strip.ends[0].face + strip.ends[1].face) / 2)[0][0])
    anchored = float(bottom.at_face(end, end.strip)[1].sum())
    yield bottom.least("slab.bottom_into_support", "C.21.2.4.6", end, code.INTO_SUPPORT_SHARE, middle, anchored)
    for face in (bottom, top) if end.outer else ():
        present, developed = (float(areas.sum()) for areas in face.at_face(end, end.strip))
        yield face.least("slab.edge_anchorage", "C.21.2.4.7", end, 1.0, present, developed)
    for reach, share in code.TOP_EXTENSIONS:
        along = np.array([[end.face + end.inward * reach * strip.clear], end.strip[:1], end.strip[1:]])
        yield top.least("slab.top_extension", "C.13.3.8.1", end, share, whole, float(top.areas(*along)[0].sum()))


def _along_span(strip: ColumnStrip, end: StripEnd, bottom: _Face, top: _Face) -> Iterator[StripCheck]:
    whole = float(top.at_face(end, end.strip)[0].sum())
    first, last = (each.face + each.inward * (0.0 if each.column else OFF_BEAM) for each in strip.ends)
    above, below = (float(face.in_strip(*np.linspace(first, last, SAMPLES))[1].min()) for face in (top, bottom))
    yield top.least("slab.continuous_top", "C.21.2.4.4", end, code.CONTINUOUS_TOP_SHARE, whole, above)
    yield bottom.least("slab.continuous_bottom", "C.21.2.4.5", end, code.CONTINUOUS_BOTTOM_SHARE, whole, below)
