"""The bars of the masonry walls. Cells are chosen from the roof down, so that each bar has one under it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from bimnsr.design.clashes import clashes
from bimnsr.design.masonry.choosing import NO3, Choice, Chooser
from bimnsr.design.masonry.layouts import COVER, NEAREST_TO_AN_END
from bimnsr.design.masonry.legs import LegSection, Masonwork
from bimnsr.design.masonry.parts import WallParts, wall_parts
from bimnsr.design.masonry.placing import Placer
from bimnsr.design.masonry.stacks import along, bed_under, carried_down, legs_under, walls_over
from bimnsr.design.masonry.steel import Run, Vertical
from bimnsr.design.masonry.strength import LegStrength
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, info
from bimnsr.model.masonry import Grouting
from bimnsr.model.masonry_walls import LaidWall
from bimnsr.model.materials import BarSize
from bimnsr.nsr10.masonry import cell_size
from bimnsr.nsr10.masonry_steel import RULES, grout_strength
from bimnsr.settings import Settings

SAME_CELL = 1.0
LARGEST_MOVE = 30
RAISE, RAISES = 10.0, 8


def reinforce(
    building: Building, analysis: Analysis, settings: Settings, placed: Sequence[Bar]
) -> tuple[Building, tuple[Bar, ...], tuple[Finding, ...]]:
    if not (walls := wall_parts(building, analysis, settings)):
        return building, (), ()
    works, masonry = _chosen(walls, settings), settings.masonry
    for name in (name for name, parts in walls.items() if parts.laid.crossings):
        works[name] = _passing(works[name], [works[wall.id] for wall in walls[name].laid.met if wall.id in works])
    bars = _over_the_other_hooks(list(_bars(building, walls, works, max(settings.detailing.stock_lengths))), placed)
    grouting = tuple(Grouting(name, works[name].steel.solid, _grout(works[name])) for name in walls)
    others = tuple(part for part in building.masonry if not isinstance(part, Grouting))
    basis = info("masonry.basis", fm=masonry.fm, grout=grout_strength(masonry.fm), module=masonry.module)
    return replace(building, masonry=grouting + others), bars, (basis,)


def _chosen(walls: Mapping[str, WallParts], settings: Settings) -> dict[str, Masonwork]:
    """Boundary elements go on upward, so the walls are chosen again while more legs are found to stand on them."""
    over, bounded = walls_over(walls), set[str]()
    while True:
        works, choices = dict[str, Masonwork](), dict[str, Choice]()
        for name, parts in reversed(list(walls.items())):
            laid, above = parts.laid, [works[upper.wall.id] for upper in over[name]]
            cells = {along(work.laid, laid, bar.at): bar.size for work in above for bar in work.steel.verticals}
            runs = [run for work in above for run in carried_down(work.laid, laid, work.steel.bond_beams)]
            given = cells, runs, bounded, list(_openings_under(walls, laid))
            chooser = Chooser(parts, settings.masonry, settings.materials.fy, *given)
            choices[name] = chooser.chosen([choices[upper.wall.id] for upper in over[name]])
            works[name] = choices[name].work
        legs = [(name, leg) for name, parts in walls.items() for leg in parts.legs]
        hooped = {
            leg.id
            for name, leg in legs
            if works[name].steel.hoops and LegStrength(LegSection(works[name], leg), leg.id in bounded).needs_boundary
        }
        more = {leg.id for name, leg in legs if hooped and hooped & {*legs_under(walls, walls[name].laid, leg)}}
        if more <= bounded:
            return works
        bounded = bounded | more


def _passing(work: Masonwork, others: Sequence[Masonwork]) -> Masonwork:
    """With each bond beam moved as little as takes it past the steel of the walls that it crosses."""
    crossed = (o for o in others if not any(end.against == work.laid.wall for end in o.laid.ends))
    taken = [(r.z, r.size.diameter) for o in crossed for r in (*o.steel.bond_beams, *o.steel.wires)]
    taken += [(wire.z, wire.size.diameter) for wire in work.steel.wires]

    def moved(run: Run) -> Run:
        tried = (run.z + way * step for step in range(LARGEST_MOVE) for way in (-1, 1))
        clear = (z for z in tried if all(abs(z - other) >= (db + run.size.diameter) / 2 for other, db in taken))
        return replace(run, z=next(clear, run.z))

    return replace(work, steel=replace(work.steel, bond_beams=tuple(map(moved, work.steel.bond_beams))))


def _openings_under(walls: Mapping[str, WallParts], laid: LaidWall) -> Iterator[tuple[float, float, float]]:
    """From where to where along the wall, and how far under its foot."""
    for lower in (walls[wall.id].laid for wall in laid.under if wall.id in walls):
        for opening in lower.wall.openings:
            near, far = sorted(along(lower, laid, at) for at in (opening.start, opening.end))
            yield near - NEAREST_TO_AN_END, far + NEAREST_TO_AN_END, laid.foot - opening.top


def _bars(
    building: Building, walls: Mapping[str, WallParts], works: Mapping[str, Masonwork], stock: float
) -> Iterator[Bar]:
    over, sides = walls_over(walls), dict[str, int]()
    for name, parts in walls.items():
        laid, work = parts.laid, works[name]
        lower = [works[wall.id] for wall in laid.under if wall.id in works]
        sides[name] = -sides[lower[0].laid.wall.id] * _sense(lower[0].laid, laid) if lower else 1
        placer, upper = Placer(work, sides[name], stock), [works[each.wall.id] for each in over[name]]
        for bar in work.steel.verticals:
            toward = _inward(parts, bar.at)
            yield placer.vertical(bar, toward, _size_in(upper, laid, bar.at))
            if not _size_in(lower, laid, bar.at):
                yield placer.starter(bar, toward, bed_under(building, laid, bar.at))
        yield from _under_the_windows(building, placer)
        yield from (*placer.horizontals(), *placer.ties(), *placer.hoops(), *placer.connectors(works))


def _over_the_other_hooks(bars: list[Bar], placed: Sequence[Bar]) -> tuple[Bar, ...]:
    """The masonry stops at the faces of columns and concrete walls, so their bars meet only in a footing."""
    hooked = {index for index, bar in enumerate(bars) if bar.role == "starter" and bar.radii}
    others = [bar for bar in placed if bar.radii and bar.role in ("starter", "vertical")]
    for _ in range(RAISES if others else 0):
        met = {
            id(bar) for clash in clashes([*others, *(bars[i] for i in hooked)]) for bar in (clash.first, clash.second)
        }
        if not (hooked := {index for index in hooked if id(bars[index]) in met}):
            break
        for index in hooked:
            *hook, top = bars[index].points
            bars[index] = replace(bars[index], points=(*((x, y, z + RAISE) for x, y, z in hook), top))
    return tuple(bars)


def _sense(first: LaidWall, second: LaidWall) -> int:
    return 1 if first.wall.axes.basis[1] @ second.wall.axes.basis[1] > 0 else -1


def _size_in(others: Sequence[Masonwork], laid: LaidWall, at: float) -> BarSize | None:
    """Of the bar that other walls have in the same cell."""
    for work in others:
        there = along(laid, work.laid, at)
        for bar in work.steel.verticals:
            if abs(bar.at - there) <= SAME_CELL:
                return bar.size
    return None


def _inward(parts: WallParts, at: float) -> int:
    """The way in which a hook has the more room."""
    edges = [edge for leg in parts.legs for edge in (leg.near, leg.far, *(e for hole in leg.holes for e in hole))]
    before, after = max(edge for edge in edges if edge < at), min(edge for edge in edges if edge > at)
    return 1 if after - at > at - before else -1


def _under_the_windows(building: Building, placer: Placer) -> Iterator[Bar]:
    """On the ground, where no lintel from below puts bars in them."""
    laid, spacing = placer.laid, RULES[placer.work.masonry.system].vertical_spacing
    for opening in laid.wall.openings if laid.footing else ():
        count = int((opening.end - opening.start) // (spacing - placer.work.masonry.module))
        for at in np.linspace(opening.start, opening.end, count + 2)[1:-1].tolist():
            if opening.bottom > laid.wall.bottom and (bed := bed_under(building, laid, at)):
                yield placer.starter(Vertical(at, NO3, laid.foot, opening.bottom), 1, bed, opening.bottom - COVER)


def _grout(work: Masonwork) -> float:
    laid, steel, masonry = work.laid, work.steel, work.masonry
    across, length = cell_size(work.thickness, masonry.module)
    face = max(laid.face.area - (laid.far - laid.near) * (laid.wall.top - laid.soffit), 0.0)
    cells = masonry.module * (
        len(steel.verticals) * (laid.soffit - laid.foot) + sum(t.top - t.bottom for t in steel.ties)
    )
    beams = masonry.unit_height * sum(run.end - run.start for run in steel.bond_beams)
    filled = face if steel.solid or not face else min(cells + beams * (1 - min(cells / face, 1.0)), face)
    return filled * across * length / masonry.module
