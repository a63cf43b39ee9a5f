"""Cross sections. `b` lies along the member's local y and `h` along its local z."""

import math
from dataclasses import dataclass
from functools import cache

from shapely import Polygon

from bimnsr.model.geometry import Ring

CIRCLE_SIDES = 72


@dataclass(frozen=True, slots=True)
class Rect:
    b: float
    h: float


@dataclass(frozen=True, slots=True)
class Circle:
    d: float

    @property
    def b(self) -> float:
        return self.d

    @property
    def h(self) -> float:
        return self.d


@dataclass(frozen=True, slots=True)
class Tee:
    """A flange `b` × `flange` on the +z side, and a centred web that is `web` thick."""

    b: float
    h: float
    web: float
    flange: float


@dataclass(frozen=True, slots=True)
class Ell:
    """A leg `web` × `h` on the −y side, and a leg `b` × `flange` on the −z side."""

    b: float
    h: float
    web: float
    flange: float


Section = Rect | Circle | Tee | Ell


@cache
def outline(section: Section) -> Ring:
    """The (y, z) corners, anticlockwise about the centroid. A circle is an inscribed polygon."""
    b, h = section.b, section.h
    match section:
        case Rect():
            return ((-b / 2, -h / 2), (b / 2, -h / 2), (b / 2, h / 2), (-b / 2, h / 2))
        case Circle():
            angles = (2 * math.pi * i / CIRCLE_SIDES for i in range(CIRCLE_SIDES))
            return tuple((b / 2 * math.cos(angle), b / 2 * math.sin(angle)) for angle in angles)
        case Tee(web=web, flange=flange):
            right = [(web / 2, 0.0), (web / 2, h - flange), (b / 2, h - flange), (b / 2, h)]
            corners = right + [(-y, z) for y, z in reversed(right)]
        case Ell(web=web, flange=flange):
            corners = [(0.0, 0.0), (b, 0.0), (b, flange), (web, flange), (web, h), (0.0, h)]
    centroid = Polygon(corners).centroid
    return tuple((y - centroid.x, z - centroid.y) for y, z in corners)


@cache
def bounds(section: Section) -> tuple[float, float, float, float]:
    """Least y, least z, greatest y and greatest z, from the centroid."""
    ys, zs = zip(*outline(section), strict=True)
    return min(ys), min(zs), max(ys), max(zs)


def area(section: Section) -> float:
    match section:
        case Rect():
            return section.b * section.h
        case Circle():
            return math.pi * section.d**2 / 4
        case Tee() | Ell():
            return section.b * section.flange + section.web * (section.h - section.flange)


def label(section: Section) -> str:
    """The size in centimetres as a drawing gives it: `40x45`, `D40`, `T60x60x25x25`."""
    match section:
        case Rect():
            prefix, sizes = "", [section.b, section.h]
        case Circle():
            prefix, sizes = "D", [section.d]
        case Tee() | Ell():
            prefix = "T" if isinstance(section, Tee) else "L"
            sizes = [section.b, section.h, section.web, section.flange]
    return prefix + "x".join(f"{round(size) / 10:g}" for size in sizes)
