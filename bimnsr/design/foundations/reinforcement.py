"""The bars of footings, rafts, caps and piles. Footings with equal concrete get equal mats."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import shapely

from bimnsr.design.foundations.base import loaded_footings
from bimnsr.design.foundations.bending import BOTTOM, TOP, Cuts, cuts, pulled
from bimnsr.design.foundations.cage_bars import cage_bars
from bimnsr.design.foundations.cages import choose_cage
from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.mat_checks import layer_checks, works_on_top
from bimnsr.design.foundations.mats import MatLayer
from bimnsr.design.foundations.obstacles import Obstacles, along, cloud
from bimnsr.design.foundations.placed import read_layers
from bimnsr.design.foundations.steel_needs import mat_sizes, needed_steel
from bimnsr.design.shapes import hook_leg
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, info
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import cover, hooks
from bimnsr.settings import Settings

WIDEST_SPACING = 300.0
COMFORTABLE_SPACING = 150.0
CLOSEST_SPACING = 100.0
ATTEMPTS = 6
MOST_MORE = 1.6  # steel, from one attempt to the next
TOP_COVER = cover.exposed(math.inf)
LOWERING = np.arange(0.0, 150.0, 10.0)  # tried on a top layer that meets the hoops of a column

Key = tuple[int, int]  # a face, and 0 for the bars along the long side or 1 for those across it
Choice = dict[Key, tuple[BarSize, float]]


@dataclass(frozen=True, eq=False)
class _Job:
    loaded: LoadedFooting
    cuts: tuple[Cuts, Cuts]
    obstacles: Array
    copies: tuple[LoadedFooting, ...] = ()

    @property
    def concrete_and_obstacles(self) -> Hashable:
        """Equal for the footings whose mats differ only in where they lie."""
        footing, plan = self.loaded.footing, self.loaded.plan
        sections = (places for cut in self.cuts for places in (cut.stations, cut.bands))
        shapes = (shapely.get_coordinates(plan.polygon), self.loaded.faces, self.obstacles, *sections)
        rounded = (np.rint(shape * 100).astype(np.int64).tobytes() for shape in shapes)
        return *rounded, round(plan.angle, 9), footing.top, footing.concrete, self.loaded.flexible, pulled(self.loaded)

    def with_copy(self, other: "_Job") -> "_Job":
        pairs = zip(self.cuts, other.cuts, strict=True)
        x, y = (replace(own, moments=np.maximum(own.moments, more.moments)) for own, more in pairs)
        return replace(self, cuts=(x, y), copies=(*self.copies, other.loaded))

    def copied(self, mat: Sequence[Bar]) -> Iterator[Bar]:
        yield from mat
        for copy in self.copies:
            dx, dy = (copy.plan.origin - self.loaded.plan.origin).tolist()
            for bar in mat:
                yield replace(bar, host=copy.footing.id, points=tuple((x + dx, y + dy, z) for x, y, z in bar.points))

    def axis(self, way: int) -> int:
        width, length = self.loaded.plan.sides
        return way if width >= length - 1 else 1 - way


def reinforce(
    building: Building,
    analysis: Analysis,
    settings: Settings,
    obstacles: Sequence[Bar],
    *,
    mat: Mapping[int, tuple[BarSize, float]] | None = None,
    cage: tuple[BarSize, int] | None = None,
) -> tuple[tuple[Bar, ...], tuple[Finding, ...]]:
    """A stated `mat`, the size and spacing of the bottom bars by axis, and a stated `cage` are never strengthened."""
    base, footings = loaded_footings(building, analysis, settings)
    placed = Obstacles.below(max((footing.top for footing in building.footings), default=0.0), obstacles)
    bars: list[Bar] = []
    kinds: dict[Hashable, dict[Hashable, _Job]] = {}
    for loaded in footings:
        footing, plan = loaded.footing, loaded.plan
        points = placed.inside(footing, plan)
        if footing.piles:
            chosen, _ = choose_cage(loaded, base.grade_on(footing), cage)
            cages = [bar for pile in footing.piles for bar in cage_bars(pile, chosen, plan, points, settings)]
            bars += cages
            points = np.vstack([points, cloud(cages, plan, footing.bottom, footing.top)])
        kind = (*np.sort(plan.sides).round(), round(plan.polygon.area, -3), footing.thickness, footing.kind)
        job, alike = _Job(loaded, (cuts(loaded, 0), cuts(loaded, 1)), points), kinds.setdefault(kind, {})
        key = job.concrete_and_obstacles
        alike[key] = alike[key].with_copy(job) if key in alike else job

    crowded = []
    for jobs in ([*alike.values()] for alike in kinds.values()):
        for job, (laid, blocked) in zip(jobs, _mats(jobs, settings, mat or {}), strict=True):
            bars += job.copied(laid)
            crowded += [loaded.footing.id for loaded in (job.loaded, *job.copies)] * blocked
    return tuple(bars), (info("foundations.crowded").about(members=crowded),) if crowded else ()


def _mats(
    jobs: Sequence[_Job], settings: Settings, stated: Mapping[int, tuple[BarSize, float]]
) -> list[tuple[list[Bar], bool]]:
    """Steel is added until the placed bars pass, since short anchorage and the edges take some of it away."""
    topped = any(job.loaded.flexible or works_on_top(job.loaded, cut) for job in jobs for cut in job.cuts)
    choice: Choice = {}
    for face, way in product((BOTTOM, TOP) if topped else (BOTTOM,), (0, 1)):
        need = max(needed_steel(job.loaded, job.cuts[job.axis(way)], face) for job in jobs)
        choice[face, way] = _bars_for(need, COMFORTABLE_SPACING, settings)
    fixed = {(BOTTOM, jobs[0].axis(axis)): bars for axis, bars in stated.items()}
    choice |= fixed
    attempts = []
    for _ in range(ATTEMPTS):
        mats = [_mat(job, choice, settings) for job in jobs]
        short = _shortfalls(jobs, [bars for bars, _ in mats], choice)
        attempts.append((sum(ratio - 1 for ratio in short.values()), mats))
        more = {key: _more(*choice[key], ratio, settings) for key, ratio in short.items() if key not in fixed}
        if choice | more == choice:
            break
        choice |= more
    return min(attempts, key=lambda attempt: attempt[0])[1]


def _more(size: BarSize, spacing: float, ratio: float, settings: Settings) -> tuple[BarSize, float]:
    """Closer bars come before thicker ones, which need more anchorage."""
    need = size.area / spacing * min(max(ratio, 1.01), MOST_MORE)
    return _bars_for(need, max(size.area / need - settings.detailing.spacing_step, CLOSEST_SPACING), settings)


def _shortfalls(jobs: Sequence[_Job], mats: Sequence[list[Bar]], choice: Choice) -> Mapping[Key, float]:
    short: dict[Key, float] = {}
    for job, bars in zip(jobs, mats, strict=True):
        layers = read_layers(job.loaded.footing, job.loaded.plan, bars)
        for face, way in choice:
            for check in layer_checks(job.loaded, layers, job.cuts[job.axis(way)], face):
                if not check.ok and check.id != "footing.clear_spacing":
                    short[face, way] = max(short.get((face, way), 1.0), check.ratio)
    return short


def _bars_for(need: float, closest: float, settings: Settings) -> tuple[BarSize, float]:
    """The thinnest bar that gives `need` per unit width at a spacing of `closest` or more."""
    sizes, step = mat_sizes(settings), settings.detailing.spacing_step
    spacings = [math.floor(min(size.area / max(need, 1e-9), WIDEST_SPACING) / step) * step for size in sizes]
    easy = (pair for pair in zip(sizes, spacings, strict=True) if pair[1] >= closest)
    return next(easy, (sizes[-1], max(spacings[-1], CLOSEST_SPACING)))


def _mat(job: _Job, choice: Choice, settings: Settings) -> tuple[list[Bar], bool]:
    """Each face from the outside in. The hooks of the top layers hang inside those of the bottom ones."""
    footing, plan = job.loaded.footing, job.loaded.plan
    thickest = max(size.diameter for size, _ in choice.values())
    free = [footing.bottom + cover.CAST_AGAINST_EARTH, footing.top - TOP_COVER]
    bars: list[Bar] = []
    obstacles, blocked = job.obstacles, False
    for face in sorted({face for face, _ in choice}):
        inset = cover.CAST_AGAINST_EARTH + (face == TOP) * math.ceil(thickest / 25 + 1e-9) * 25
        margin = inset + hooks.bend_radius(thickest) + thickest / 2
        inward = 1 if face == BOTTOM else -1
        for way in sorted((0, 1), key=lambda way: -choice[face, way][0].area / choice[face, way][1]):
            size, spacing = choice[face, way]
            elevation = free[face] + inward * size.diameter / 2
            hook = inward * (hook_leg(size) <= inward * (free[1 - face] - elevation))
            role: BarRole = "bottom" if face == BOTTOM else "top"
            layer = MatLayer(
                footing, plan, role, job.axis(way), size, spacing, elevation, inset, margin, hook, settings
            )
            options = []
            for lowered in _lowered(layer, free[BOTTOM]) if face == TOP else [layer]:
                rows, misses = lowered.rows(obstacles)
                options.append((misses, lowered, rows))
                if not misses:
                    break
            misses, layer, rows = min(options, key=lambda option: option[0])
            made = list(layer.bars(rows))
            free[face] = layer.elevation + inward * size.diameter / 2
            bars, blocked = bars + made, blocked or misses > 0
            obstacles = np.vstack([obstacles, *_hook_points(job, made)])
    return bars, blocked


def _lowered(layer: MatLayer, floor: float) -> Iterator[MatLayer]:
    middle = layer.footing.bottom + layer.footing.thickness / 2
    for elevation in (layer.elevation - LOWERING).tolist():
        if elevation > middle or elevation == layer.elevation:
            yield replace(layer, elevation=elevation, hook=layer.hook * (elevation - hook_leg(layer.size) >= floor))


def _hook_points(job: _Job, bars: Sequence[Bar]) -> Iterator[Array]:
    """Only the hooks of a layer are in the way of the next, since the layers lie at different levels."""
    footing = job.loaded.footing
    for bar in bars:
        for number, bend in enumerate(bar.bends):
            starts_hooked = number == 0 and bar.points[0][2] != bar.points[1][2]
            arc = bend.points(6)
            path = np.vstack([bar.points[0], arc] if starts_hooked else [arc, bar.points[-1]])
            yield along(bar, path, job.loaded.plan, footing.bottom, footing.top)
