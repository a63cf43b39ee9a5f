"""Bars that pass through one another. Bars may touch, as lapped bars and the bars in a hoop's corners do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.design.bar_paths import BarPaths, batches
from bimnsr.mechanics.indices import ragged_range
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Verdict
from bimnsr.model.findings import error
from bimnsr.model.geometry import Array, Indices, Point, as_point

TOUCH = 1.0  # mm of overlap that the ribs of a bar, and the chords that stand for its bends, account for
SLICE = 1500.0  # height of the slices in which neighbours are sought
BATCH = 400_000


@dataclass(frozen=True, slots=True)
class Clash:
    first: Bar
    second: Bar
    place: Point
    depth: float


def verify_clashes(bars: Sequence[Bar]) -> Verdict:
    """A finding for each pair of elements whose bars clash, at the deepest place."""
    by_hosts: dict[tuple[str, ...], list[Clash]] = {}
    for clash in clashes(bars):
        by_hosts.setdefault(tuple(sorted({clash.first.host, clash.second.host})), []).append(clash)
    findings = []
    for hosts, found in by_hosts.items():
        worst = max(found, key=lambda clash: clash.depth)
        x, y, z = (value / 1000 for value in worst.place)
        sizes = {"first": worst.first.size.name, "second": worst.second.size.name}
        finding = error("bars.clash", hosts=", ".join(hosts), depth=worst.depth, x=x, y=y, z=z, **sizes)
        findings.append(finding.about(members=hosts, place=worst.place))
    return Verdict(findings=tuple(findings))


def clashes(bars: Sequence[Bar]) -> list[Clash]:
    """Each pair of sets that overlap, once. A set whose bars overlap each other is paired with itself."""
    if not bars:
        return []
    paths = BarPaths(bars)
    a, b = _neighbours(*paths.boxes())
    swap = paths.count[paths.shape[a]] < paths.count[paths.shape[b]]
    a, b = np.where(swap, b, a), np.where(swap, a, b)
    offset = paths.origin[b] - paths.origin[a]
    keys = np.column_stack([paths.shape[a], paths.shape[b], a == b, np.round(offset * 100)]).astype(np.int64)
    rows = np.ascontiguousarray(keys).view(np.dtype((np.void, keys.itemsize * keys.shape[1]))).ravel()
    _, distinct, alike = np.unique(rows, return_index=True, return_inverse=True)

    pairs = _Pairs(paths, paths.shape[a[distinct]], paths.shape[b[distinct]], offset[distinct], (a == b)[distinct])
    depth, place = np.zeros(len(distinct)), np.zeros((len(distinct), 3))
    for pair, overlap, at in pairs.overlaps():
        np.maximum.at(depth, pair, overlap)
        deepest = overlap == depth[pair]
        place[pair[deepest]] = at[deepest]
    return [
        Clash(bars[a[i]], bars[b[i]], as_point(paths.origin[a[i]] + place[alike[i]]), float(depth[alike[i]]))
        for i in np.flatnonzero(depth[alike] > TOUCH)
    ]


def _neighbours(low: Array, high: Array) -> tuple[Indices, Indices]:
    """Pairs of boxes that overlap, each once, and each box with itself."""
    low, high = low + TOUCH / 2, high - TOUCH / 2
    plans = np.asarray(shapely.box(low[:, 0], low[:, 1], high[:, 0], high[:, 1]))
    first, last = low[:, 2] // SLICE, high[:, 2] // SLICE
    found = []
    for level in np.unique(first):
        present = np.flatnonzero((first <= level) & (last >= level))
        i, j = present[shapely.STRtree(plans[present]).query(plans[present])]
        once = (i <= j) & (np.maximum(first[i], first[j]) == level)
        keep = once & (low[i, 2] < high[j, 2]) & (low[j, 2] < high[i, 2])
        found.append(np.stack([i[keep], j[keep]]))
    i, j = np.concatenate(found, axis=1)
    return i, j


@dataclass(frozen=True, slots=True)
class _Pairs:
    """Shape `b` lies at `offset` from shape `a`, which is the more numerous set."""

    paths: BarPaths
    a: Indices
    b: Indices
    offset: Array
    same: Array

    def overlaps(self) -> Iterator[tuple[Indices, Array, Array]]:
        """Pairs, depths and places of the chords that overlap, a batch at a time."""
        paths = self.paths
        chords = paths.vertex_count - 1
        owner = np.repeat(np.arange(len(chords)), paths.vertex_count)[:-1]
        start, end = paths.vertices[:-1], paths.vertices[1:]
        pad = (paths.radius - TOUCH / 2)[owner, None]
        low = np.minimum(start, end) + np.minimum(paths.sweep, 0)[owner] - pad
        high = np.maximum(start, end) + np.maximum(paths.sweep, 0)[owner] + pad
        for batch in batches(chords[self.a] * chords[self.b], BATCH):
            row, number = ragged_range(chords[self.a[batch]] * chords[self.b[batch]])
            pair = batch[row]
            i, j = np.divmod(number, chords[self.b[pair]])
            i, j = i + paths.first_vertex[self.a[pair]], j + paths.first_vertex[self.b[pair]]
            for axis in (2, 0, 1):
                shift = self.offset[pair, axis]
                near = (low[i, axis] < high[j, axis] + shift) & (low[j, axis] + shift < high[i, axis])
                pair, i, j = pair[near], i[near], j[near]
            for part in batches(paths.count[self.b[pair]], BATCH):
                yield from self._among_copies(pair[part], i[part], j[part])

    def _among_copies(self, pair: Indices, i: Indices, j: Indices) -> Iterator[tuple[Indices, Array, Array]]:
        paths = self.paths
        row, copy_b = ragged_range(paths.count[self.b[pair]])
        pair, i, j = pair[row], i[row], j[row]
        a, b = self.a[pair], self.b[pair]
        reach = paths.radius[a] + paths.radius[b]
        p, u = paths.vertices[i], paths.vertices[i + 1] - paths.vertices[i]
        q = paths.vertices[j] + self.offset[pair] + copy_b[:, None] * paths.step[b]
        v = paths.vertices[j + 1] - paths.vertices[j]

        # Only the copies of `a` that are level with the other chord, along the step, can reach it.
        spacing = np.linalg.norm(paths.step, axis=1)[a]
        along = paths.step[a] / np.maximum(spacing, 1e-9)[:, None]
        gap, du, dv = _dot(q - p, along), _dot(u, along), _dot(v, along)
        least = (gap + np.minimum(dv, 0) - np.maximum(du, 0) - reach + TOUCH) / np.maximum(spacing, 1e-9)
        most = (gap + np.maximum(dv, 0) - np.minimum(du, 0) + reach - TOUCH) / np.maximum(spacing, 1e-9)
        first = np.maximum(np.ceil(least), np.where(self.same[pair], copy_b + 1, 0))
        copies = np.maximum(np.minimum(np.floor(most), paths.count[a] - 1) - first + 1, 0).astype(np.intp)

        # Seen along the step, all the copies are one: a chord that is clear in that view is clear of them all.
        live = np.flatnonzero(copies)
        seen = [w[live] - _dot(w[live], along[live])[:, None] * along[live] for w in (q - p, u, v)]
        live = live[_closest(*seen)[0] < reach[live] - TOUCH]
        for part in batches(copies[live], BATCH):
            row, number = ragged_range(copies[live[part]])
            k = live[part][row]
            moved = p[k] + (first[k] + number)[:, None] * paths.step[a[k]]
            distance, t = _closest(q[k] - moved, u[k], v[k])
            yield pair[k], reach[k] - distance, moved + t[:, None] * u[k]


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->i", a, b)


def _closest(gap: Array, u: Array, v: Array) -> tuple[Array, Array]:
    """Distance between the segments 0→u and gap→gap+v, and where on the first it lies (0 to 1)."""
    uu, vv, uv = np.maximum(_dot(u, u), 1e-12), np.maximum(_dot(v, v), 1e-12), _dot(u, v)
    ug, vg = _dot(u, gap), _dot(v, gap)
    skew = uu * vv - uv**2
    t = np.clip(np.where(skew > 1e-12 * uu * vv, (ug * vv - vg * uv) / np.maximum(skew, 1e-30), 0.0), 0, 1)
    s = np.clip((t * uv - vg) / vv, 0, 1)
    t = np.clip((s * uv + ug) / uu, 0, 1)
    return np.linalg.norm(gap + s[:, None] * v - t[:, None] * u, axis=1), t
