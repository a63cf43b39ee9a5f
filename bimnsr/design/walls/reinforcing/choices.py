"""What is chosen for each limb, and the web steel that its shear asks for."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from bimnsr.design.walls.boundaries import Zone
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.loading import Loading
from bimnsr.design.walls.shear import legs_of
from bimnsr.model.materials import BarSize
from bimnsr.model.meshes import MeshSize
from bimnsr.nsr10.slabs import MESH_SIZES

SPACINGS = (450.0, 400.0, 350.0, 300.0, 250.0, 200.0, 150.0, 100.0, 75.0, 50.0)
COMFORTABLE = 150.0  # a larger bar is taken before a closer spacing
TWO_CURTAINS = 150.0  # the thickness from which a wall always has them
ROOM_FOR_TWO = 120.0
LARGEST_WEB_BAR = 16.0  # in the table of C.14.3; a larger one needs more steel


@dataclass(frozen=True, slots=True)
class Spaced:
    size: BarSize
    spacing: float

    @property
    def area(self) -> float:
        """Per length."""
        return self.size.area / self.spacing


@dataclass(frozen=True, slots=True)
class WebSteel:
    """Of each curtain. With `mesh`, the bars are only those that lap with it at its edges."""

    curtains: int
    vertical: Spaced
    horizontal: Spaced
    mesh: MeshSize | None = None


@dataclass(frozen=True, slots=True)
class Edge:
    """The bars of a node: its own, and so many `more` rows to each side."""

    size: BarSize
    more: int = 0


@dataclass(frozen=True, slots=True)
class Choice:
    web: WebSteel
    edges: tuple[Edge, ...]
    zones: tuple[Zone, ...] = ()

    def with_edge(self, number: int, edge: Edge) -> "Choice":
        return replace(self, edges=(*self.edges[:number], edge, *self.edges[number + 1 :]))


@dataclass(frozen=True, slots=True)
class _Need:
    """Areas per length, of all curtains together."""

    horizontal: float
    vertical: float
    horizontal_spacing: float
    vertical_spacing: float
    squat: bool
    curtains: int

    def covering(self, other: "_Need") -> "_Need":
        """This one's steel, and no less than the other's."""
        return _Need(
            max(self.horizontal, other.horizontal),
            max(self.vertical, other.vertical),
            min(self.horizontal_spacing, other.horizontal_spacing),
            min(self.vertical_spacing, other.vertical_spacing),
            self.squat or other.squat,
            max(self.curtains, other.curtains),
        )


def ascending(sizes: Iterable[BarSize]) -> list[BarSize]:
    return sorted(set(sizes), key=lambda size: size.area)


def web_steel(stack: Sequence[Limb], loading: Loading) -> list[WebSteel]:
    """For limbs from the bottom up. Their vertical bars have one spacing, so that each laps with the one over it."""
    sizes = ascending(loading.settings.walling.web_bars)
    db = LARGEST_WEB_BAR if sizes[0].diameter <= LARGEST_WEB_BAR else sizes[0].diameter
    sizes = [size for size in sizes if size.diameter <= db or db > LARGEST_WEB_BAR]
    own = [_merged(_needs(limb, loading, db)) for limb in reversed(stack)]
    needs = list(accumulate(own, _Need.covering))[::-1]
    curtains = [_curtains(limb, need) for limb, need in zip(stack, needs, strict=True)]
    level = [spaced(sizes, n.horizontal / c, n.horizontal_spacing) for n, c in zip(needs, curtains, strict=True)]
    areas = [max(n.vertical / c, n.squat * h.area) for n, c, h in zip(needs, curtains, level, strict=True)]
    if loading.settings.walling.web_steel == "mesh" and (meshed := _meshed(needs, curtains, sizes, level)):
        return meshed
    allowed = [s for s in SPACINGS if s <= needs[0].vertical_spacing and s >= 100] or [100.0]
    options = [[Spaced(_size_for(sizes, area * spacing), spacing) for area in areas] for spacing in allowed]

    def cost(option: Sequence[Spaced]) -> tuple[bool, bool, float]:
        short = any(bars.area < area for bars, area in zip(option, areas, strict=True))
        return short, option[0].spacing < COMFORTABLE, sum(bars.area for bars in option) * (-1 if short else 1)

    return [WebSteel(*each) for each in zip(curtains, min(options, key=cost), level, strict=True)]


def spaced(sizes: Sequence[BarSize], area: float, widest: float) -> Spaced:
    """The smallest bar that gives an `area` per length at a comfortable spacing, or else the largest."""
    for size in sizes:
        spacing = next((s for s in SPACINGS if s <= widest and size.area / s >= area), SPACINGS[-1])
        if size.area / min(COMFORTABLE, widest) >= area:
            break
    return Spaced(size, spacing)


def _size_for(sizes: Sequence[BarSize], area: float) -> BarSize:
    return next((size for size in sizes if size.area >= area), sizes[-1])


def _needs(limb: Limb, loading: Loading, db: float) -> Iterator[_Need]:
    for leg in legs_of(limb, loading):
        shear, least = leg.in_plane, leg.least(db, math.inf)
        horizontal = max(least.horizontal, shear.required_ratio(cautious=True)) * limb.thickness
        spacings = least.horizontal_spacing, least.vertical_spacing
        yield _Need(horizontal, least.vertical * limb.thickness, *spacings, shear.is_squat, shear.curtains)


def _merged(needs: Iterable[_Need]) -> _Need:
    return list(accumulate(needs, _Need.covering))[-1]


def _curtains(limb: Limb, need: _Need) -> int:
    return 2 if limb.thickness >= (ROOM_FOR_TWO if need.curtains > 1 else TWO_CURTAINS) else 1


def _meshed(
    needs: Sequence[_Need], curtains: Sequence[int], sizes: Sequence[BarSize], level: Sequence[Spaced]
) -> list[WebSteel]:
    """Nothing unless a mesh serves every storey."""
    found = []
    for need, count, horizontal in zip(needs, curtains, level, strict=True):
        area, widest = max(need.horizontal, need.vertical) / count, min(need.horizontal_spacing, need.vertical_spacing)
        fitting = [mesh for mesh in MESH_SIZES.values() if mesh.area >= area and mesh.spacing <= widest]
        if not fitting:
            return []
        found.append(WebSteel(count, spaced(sizes, fitting[0].area, need.vertical_spacing), horizontal, fitting[0]))
    return found
