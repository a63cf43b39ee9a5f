"""The bars for a bending machine, by the BVBS guideline *Data exchange of reinforcement data*."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bimnsr.exporters.drawing.bar_sketches import flattened, ring_diameter
from bimnsr.exporters.schedule.bill import mark_order
from bimnsr.model.bars import CURVED_RADIUS_IN_DIAMETERS, Bar

FLAT = 1e-3  # the shortening, as a share of a leg's length, that laying a bar flat may cause
NO_STRAIGHT = 1.0
MOST_LETTERS = 40


def write_bvbs(bars: Sequence[Bar], project: str, path: Path, *, approved: bool) -> None:
    """One record for each mark. The drawing's field warns of a design that fails."""
    counts, samples = Counter[str](), dict[str, Bar]()
    for bar in bars:
        counts[bar.mark] += bar.count
        samples.setdefault(bar.mark, bar)
    drawing = "EST" if approved else "NO CUMPLE"
    records = [record(samples[mark], counts[mark], project, drawing) for mark in sorted(counts, key=mark_order)]
    path.write_text("".join(f"{line}\r\n" for line in records), encoding="ascii", newline="")


def record(bar: Bar, count: int, project: str, drawing: str) -> str:
    diameter, flat = bar.size.diameter, _is_flat(bar)
    header = {
        "j": _plain(project),
        "r": drawing,
        "i": "a",
        "p": _plain(bar.mark),
        "l": f"{bar.length:.0f}",
        "n": count,
        "e": f"{bar.mass_kg / bar.count:.3f}",
        "d": f"{diameter:g}",
        "g": f"{bar.fy:.0f}",
        "s": round(2 * min(bar.radii) - diameter) if bar.radii else 0,
        "v": "",
    }
    fields = "".join(f"{key}{value}@" for key, value in header.items())
    geometry = _ring(bar) if flat and ring_diameter(bar) else _legs(bar) if flat else _vectors(bar)
    return sealed(f"{'BF2D' if flat else 'BF3D'}@H{fields}G{geometry}")


def sealed(blocks: str) -> str:
    """With the checksum block."""
    return f"{blocks}C{96 - sum(map(ord, f'{blocks}C')) % 32}@"


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^ -~]|@", " ", letters)[:MOST_LETTERS]


def _is_flat(bar: Bar) -> bool:
    points = np.array(bar.points)
    true, laid = (np.linalg.norm(np.diff(p, axis=0), axis=1) for p in (points, flattened(bar, points)))
    return bool((laid >= true * (1 - FLAT)).all())


def _turns(bar: Bar) -> list[float]:
    """In degrees, with the first bend positive."""
    x, y = np.diff(flattened(bar, np.array(bar.points)), axis=0).T
    senses = np.sign(x[:-1] * y[1:] - y[:-1] * x[1:])
    return (np.degrees(bar.angles) * senses * senses[:1]).tolist()


def _legs(bar: Bar) -> str:
    """Outside dimensions. Two bends that meet each other are one, as in a hook of 180°."""
    legs = [[bar.legs[0], 0.0]]
    for leg, straight, turn in zip(bar.legs[1:], bar.straights[1:], _turns(bar), strict=True):
        legs[-1][1] += turn
        if straight > NO_STRAIGHT:
            legs.append([leg, 0.0])
    return "".join(f"l{length:.0f}@w{round(turn)}@" for length, turn in legs)


def _ring(bar: Bar) -> str:
    """A hook, the arc by its inner radius, and the other hook."""
    limit, turns = CURVED_RADIUS_IN_DIAMETERS * bar.size.diameter, _turns(bar)
    curved = [index for index, radius in enumerate(bar.radii) if radius > limit]
    first, last = curved[0], curved[-1] + 1
    ends = [f"l{leg:.0f}@w{round(turn)}@" for leg, turn in zip(bar.legs, [*turns, 0.0], strict=True)]
    arc = f"r{max(bar.radii) - bar.size.diameter / 2:.0f}@w{round(math.fsum(turns[first:last]))}@w0@"
    before, after = (f"l{round(bar.legs[i] - _half_arc(bar, j))}@" for i, j in ((first, first), (last, last - 1)))
    return "".join([*ends[:first], before, "w0@", arc, after, f"w{round([*turns, 0.0][last])}@", *ends[last + 1 :]])


def _half_arc(bar: Bar, bend: int) -> float:
    return (bar.radii[bend] + bar.size.diameter / 2) * bar.angles[bend] / 2


def _vectors(bar: Bar) -> str:
    """From corner to corner of the centre line."""
    return "".join(f"x{round(x)}@y{round(y)}@z{round(z)}@" for x, y, z in np.diff(bar.points, axis=0).tolist())
