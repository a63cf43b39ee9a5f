"""Elements keep the ids that an earlier run gave them, and so their overrides, when the architect's file changes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
from scipy.spatial import KDTree

from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, info
from bimnsr.model.floors import Slab
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Array, Outline, Placement, Point, as_point
from bimnsr.model.members import Member
from bimnsr.model.revisions import Identity, Memory
from bimnsr.model.stairs import Stair
from bimnsr.model.walls import Wall

Element = TypeVar("Element", Member, Slab, Footing, Wall, Stair)
Named = tuple[Building, tuple[Finding, ...]]

SAME_PLACE = 20.0
A_LITTLE = 1000.0
WITH_ITS_SOURCE = 2500.0  # a drawing's handle may pass to another entity, so a source id alone proves nothing
LEAST_SHARED = 0.25  # of the elements, for two issues to be of one building


class Identities:
    """Names the elements of a run. With `lasting` off, as for a frame typed by axes, ids are left as they come."""

    def __init__(self, earlier: Memory, *, lasting: bool = True) -> None:
        self.related = True
        self.shift = Placement()
        self._earlier, self._lasting = earlier, lasting
        self._unclaimed: list[Identity] = []
        self._given: dict[str, Identity] = {}
        self._renamed: list[str] = []

    @property
    def all(self) -> tuple[Identity, ...]:
        """Those of this run, and those that it did not use."""
        return (*self._given.values(), *(one for one in self._unclaimed if one.id not in self._given))

    @property
    def findings(self) -> tuple[Finding, ...]:
        kept = info("revision.ids_kept", count=len(self._renamed)).about(members=self._renamed)
        return (kept,) if self._renamed else ()

    def named(self, building: Building, findings: Sequence[Finding]) -> Named:
        """The framed building, before the overrides, and the findings about it. Each framing starts afresh."""
        self.related, self._given, self._renamed = True, {}, []
        now = list(_identities(building))
        self.shift = _best_shift(self._earlier, building.placement, now)
        self._unclaimed = [_shifted(one, self.shift) for one in self._earlier.identities]
        pairs = _pairs(now, self._unclaimed)
        if len(pairs) < LEAST_SHARED * min(len(now), len(self._unclaimed)):
            self.related, self._unclaimed, pairs = False, [], {}
        ids = self._claim(now, pairs)
        building = replace(
            building,
            members=_with_ids(building.members, ids),
            slabs=_with_ids(building.slabs, ids),
            footings=_with_ids(building.footings, ids),
            walls=_with_ids(building.walls, ids),
            stairs=_with_ids(building.stairs, ids),
        )
        return building, _about(findings, ids)

    def completed(self, building: Building, findings: Sequence[Finding]) -> Named:
        """The same for the members that were proposed after the overrides."""
        now = [_of_member(member) for member in building.members if member.id not in self._given]
        ids = self._claim(now, _pairs(now, self._unclaimed))
        return replace(building, members=_with_ids(building.members, ids)), _about(findings, ids)

    def _claim(self, now: Sequence[Identity], pairs: dict[int, int]) -> dict[str, str]:
        """An element with no match keeps the id of its place, unless that is another's."""
        ids = {now[new].id: self._unclaimed[old].id for new, old in pairs.items()} if self._lasting else {}
        taken = {name.casefold() for name in (*self._given, *ids.values())}
        natural = {one.id.casefold() for one in (*now, *self._unclaimed)}
        for one in (one for one in now if one.id not in ids):
            name, turn = one.id, 1
            while name.casefold() in taken or (turn > 1 and name.casefold() in natural):
                turn += 1
                name = _numbered(one.id, turn)
            ids[one.id] = name
            taken.add(name.casefold())
        self._given |= {ids[one.id]: replace(one, id=ids[one.id]) for one in now}
        self._renamed += [name for fresh, name in ids.items() if name != fresh]
        self._unclaimed = [one for one in self._unclaimed if one.id not in self._given]
        return ids


def _numbered(name: str, turn: int) -> str:
    """The number goes on the place, after which the proposed footings and tie beams are named in their turn."""
    parts = name.split("-", 2)
    return "-".join(["-".join(parts[:2]) + f"r{turn}", *parts[2:]])


def _with_ids(elements: Sequence[Element], ids: dict[str, str]) -> tuple[Element, ...]:
    return tuple(one if ids.get(one.id, one.id) == one.id else replace(one, id=ids[one.id]) for one in elements)


def _about(findings: Sequence[Finding], ids: dict[str, str]) -> tuple[Finding, ...]:
    return tuple(replace(one, members=tuple(ids.get(name, name) for name in one.members)) for one in findings)


def _of_member(member: Member) -> Identity:
    kind = "column" if member.kind == "column" else "beam"
    return Identity(member.id, kind, member.source_id, member.level, member.start, member.end)


def _bounds(outline: Outline, z: float) -> tuple[Point, Point]:
    x0, y0, x1, y1 = outline.polygon.bounds
    return (x0, y0, z), (x1, y1, z)


def _identities(building: Building) -> Iterator[Identity]:
    yield from map(_of_member, building.members)
    for slab in building.slabs:
        yield Identity(slab.id, "slab", slab.source_id, slab.level, *_bounds(slab.outline, slab.elevation))
    for footing in building.footings:
        yield Identity(footing.id, "footing", footing.source_id, "", *_bounds(footing.outline, footing.top))
    for wall in building.walls:
        yield Identity(wall.id, "wall", wall.source_id, "", (*wall.start, wall.bottom), (*wall.end, wall.bottom))
    for stair in building.stairs:
        yield Identity(stair.id, "stair", stair.source_id, "", *_bounds(stair.outline, stair.top))


def _shifted(one: Identity, shift: Placement) -> Identity:
    if shift == Placement():
        return one
    start, end = map(as_point, shift.axes.to_outer([one.start, one.end]))
    return replace(one, start=start, end=end)


def _best_shift(earlier: Memory, placement: Placement, now: Sequence[Identity]) -> Placement:
    """From the earlier frame to today's. Either the model was moved with its frame, or the frame alone has moved."""
    if earlier.placement == placement:
        return Placement()
    origin = as_point(placement.axes.to_local(earlier.placement.origin))

    def unmoved(shift: Placement) -> int:
        return len(list(_near(now, [_shifted(one, shift) for one in earlier.identities], SAME_PLACE)))

    return max((Placement(), Placement(origin, earlier.placement.angle - placement.angle)), key=unmoved)


def _pairs(now: Sequence[Identity], before: Sequence[Identity]) -> dict[int, int]:
    """Today's index to the earlier one, by the surest sign first. Within a sign the nearest go first."""
    candidates = sorted(_near(now, before, WITH_ITS_SOURCE))
    signs: tuple[Callable[[float, Identity, Identity], bool], ...] = (
        lambda gap, a, b: gap <= SAME_PLACE,
        lambda gap, a, b: bool(a.source_id) and a.source_id == b.source_id,
        lambda gap, a, b: gap <= A_LITTLE,
    )
    ordered = [(i, j) for sign in signs for gap, i, j in candidates if sign(gap, now[i], before[j])]
    # What has gone further is still known by its source on its level, or else by the axes that name it.
    for key in (lambda one: (one.kind, one.source_id, one.level) if one.source_id else None, lambda one: one.id):
        known = _unique(before, key)
        ordered += [(i, known[value]) for value, i in _unique(now, key).items() if value in known]
    pairs: dict[int, int] = {}
    claimed: set[int] = set()
    for i, j in ordered:
        if i not in pairs and j not in claimed:
            pairs[i] = j
            claimed.add(j)
    return pairs


def _unique(identities: Sequence[Identity], key: Callable[[Identity], object]) -> dict[object, int]:
    found: dict[object, list[int]] = {}
    for index, one in enumerate(identities):
        found.setdefault(key(one), []).append(index)
    return {value: indices[0] for value, indices in found.items() if value is not None and len(indices) == 1}


def _near(now: Sequence[Identity], before: Sequence[Identity], reach: float) -> Iterator[tuple[float, int, int]]:
    """Pairs of one kind, and how far the end that has moved the most has gone."""
    if not now or not before:
        return
    ends, old_ends = _ends(now), _ends(before)
    found = KDTree(ends.mean(axis=1)).sparse_distance_matrix(
        KDTree(old_ends.mean(axis=1)), reach, output_type="ndarray"
    )
    first, second = ends[found["i"]], old_ends[found["j"]]
    gaps = np.minimum(*(np.linalg.norm(first - way, axis=2).max(axis=1) for way in (second, second[:, ::-1])))
    for gap, i, j in zip(gaps.round(1).tolist(), found["i"].tolist(), found["j"].tolist(), strict=True):
        if gap <= reach and now[i].kind == before[j].kind:
            yield gap, i, j


def _ends(identities: Sequence[Identity]) -> Array:
    return np.array([(one.start, one.end) for one in identities])
