"""Stirrups: the hoops and crossties that stand together at one place of a line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from bimnsr.design.beams.verifying.ends import Hook, end_hooks
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Indices
from bimnsr.nsr10 import hooks
from bimnsr.nsr10.shear import MAX_STIRRUP_YIELD

MAX_LEAN = 0.6  # of a stirrup's extent along the line over its extent across
LEG_SHARE = 0.6  # of the piece's height or width, for a segment to be a leg
INNER_PIECE_SHARE = 0.75  # of the outer piece's height, for its legs to cross the shear crack
TOGETHER_DIAMETERS = 2.5


@dataclass(frozen=True, slots=True)
class Pattern:
    """`strength` is Av·fyt of the upright legs that are anchored, and `lateral_strength` that of the level ones.

    `box` bounds the centre line of the outer piece, whose bar is `dt`, `leg_area` and `fyt`. `bends` are the (y, z)
    of the bends' centres and their radii. Each of the two pairs of hook extensions is the one needed and the one found.
    """

    strength: float
    lateral_strength: float
    closed: bool
    box: tuple[float, float, float, float]
    dt: float
    leg_area: float
    fyt: float
    bends: tuple[tuple[float, float, float], ...]
    ordinary_hooks: tuple[float, float]
    seismic_hooks: tuple[float, float]


@dataclass(frozen=True, slots=True, eq=False)
class Rings:
    """In order along the line. `kind` indexes `patterns`."""

    x: Array
    kind: Indices
    patterns: tuple[Pattern, ...]


def is_transverse(bar: Bar) -> bool:
    xs, ys, zs = zip(*bar.points, strict=True)
    return max(xs) - min(xs) <= MAX_LEAN * max(max(ys) - min(ys), max(zs) - min(zs))


def read_rings(bars: Sequence[Bar]) -> Rings:
    pieces: dict[Pattern, int] = {}
    placed: list[tuple[float, int]] = []
    for bar in bars:
        x = sum(point[0] for point in bar.points) / len(bar.points)
        dx, dy, dz = bar.step
        for n in range(bar.count):
            if n == 0 or abs(dy) + abs(dz) > 0.1:
                flat = tuple((0.0, round(y + n * dy, 1), round(z + n * dz, 1)) for _, y, z in bar.points)
                piece = pieces.setdefault(_piece(Bar("", "hoop", bar.size, bar.fy, flat, bar.radii)), len(pieces))
            placed.append((x + n * dx, piece))
    known = list(pieces)
    groups: list[list[tuple[float, int]]] = []
    for x, piece in sorted(placed):
        if groups and x - groups[-1][0][0] <= TOGETHER_DIAMETERS * known[piece].dt:
            groups[-1].append((x, piece))
        else:
            groups.append([(x, piece)])
    size = [(p.box[2] - p.box[0]) * (p.box[3] - p.box[1]) for p in known]
    kinds: dict[tuple[int, ...], int] = {}
    xs, kind = [], []
    for group in groups:
        group.sort(key=lambda item: -size[item[1]])
        xs.append(group[0][0])
        kind.append(kinds.setdefault(tuple(piece for _, piece in group), len(kinds)))
    patterns = tuple(_joined([known[piece] for piece in members]) for members in kinds)
    return Rings(np.array(xs), np.array(kind, dtype=np.intp), patterns)


@lru_cache(maxsize=4096)
def _piece(bar: Bar) -> Pattern:
    dt = bar.size.diameter
    path = bar.path()[:, 1:]
    (y0, z0), (y1, z1) = path.min(axis=0).tolist(), path.max(axis=0).tolist()
    steps = [(abs(b[1] - a[1]), abs(b[2] - a[2])) for a, b in pairwise(bar.points)]
    upright = [i for i, (dy, dz) in enumerate(steps) if dz >= LEG_SHARE * (z1 - z0) and dy < 0.3 * dz]
    level = [i for i, (dy, dz) in enumerate(steps) if dy >= LEG_SHARE * (y1 - y0) and dz < 0.3 * dy]
    unhooked = {0, len(steps) - 1}
    force = bar.size.area * min(bar.fy, MAX_STIRRUP_YIELD)
    ends = end_hooks(bar)
    return Pattern(
        strength=force * len(set(upright) - unhooked),
        lateral_strength=force * len(set(level) - unhooked),
        closed=len(upright) > 1 and len(level) > 1,
        box=(y0, z0, y1, z1),
        dt=dt,
        leg_area=bar.size.area,
        fyt=bar.fy,
        bends=tuple((float(bend.centre[1]), float(bend.centre[2]), bend.radius) for bend in bar.bends),
        ordinary_hooks=_shortest([_ordinary(hook, dt) for hook in ends]),
        seismic_hooks=_seismic(ends, dt, crosstie=len(upright) < 2),
    )


def _ordinary(hook: Hook, dt: float) -> tuple[float, float]:
    needed = hooks.stirrup_extension_135(dt) if hook.turns(135) else hooks.stirrup_extension_90(dt)
    return math.floor(needed), hook.extension if hook.turns(90) else 0.0


def _seismic(ends: tuple[Hook, Hook], dt: float, *, crosstie: bool) -> tuple[float, float]:
    needed = math.floor(hooks.seismic_hook_extension(dt))
    found = [(needed, hook.extension if hook.turns(135) else 0.0) for hook in ends]
    if crosstie:
        return min((_shortest([found[i], _ordinary(ends[1 - i], dt)]) for i in (0, 1)), key=_shortfall)
    return _shortest(found)


def _shortfall(extension: tuple[float, float]) -> float:
    return extension[0] / max(extension[1], 1e-9)


def _shortest(extensions: Sequence[tuple[float, float]]) -> tuple[float, float]:
    return max(extensions, key=_shortfall)


def _joined(pieces: list[Pattern]) -> Pattern:
    """The first piece is the outer one. An open stirrup is closed by a level crosstie (C.21.5.3.6)."""
    outer = pieces[0]
    y0, z0, y1, z1 = outer.box
    tall = [p for p in pieces if p.box[3] - p.box[1] >= INNER_PIECE_SHARE * (z1 - z0)]
    capped = any(p.lateral_strength and p.box[2] - p.box[0] >= 0.9 * (y1 - y0) for p in pieces[1:])
    return replace(
        outer,
        strength=sum(p.strength for p in tall),
        lateral_strength=outer.lateral_strength,
        closed=outer.closed or capped,
        bends=tuple(bend for p in pieces for bend in p.bends),
        ordinary_hooks=_shortest([p.ordinary_hooks for p in pieces]),
        seismic_hooks=_shortest([p.seismic_hooks for p in pieces]),
    )
