"""The lightest bars for a run: storeys that keep one number of bars, so that each bar goes on from one to the next."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby, pairwise, product
from operator import mul

import numpy as np

from bimnsr.design.columns.hoop_sets import hoop_set
from bimnsr.design.columns.reinforcing.cages import Cage, lap_length, lap_zone
from bimnsr.design.columns.reinforcing.fixed_bars import allowed_divisions
from bimnsr.design.columns.reinforcing.hoop_spacing import spacings
from bimnsr.design.columns.reinforcing.lanes import crowding, suited
from bimnsr.design.columns.reinforcing.layouts import Layout, closest_bars, tie_steps
from bimnsr.design.columns.reinforcing.needs import Ends, Need, Office, layout_capacity
from bimnsr.design.columns.reinforcing.ties import Level, level_of, verticals_of
from bimnsr.design.columns.shear import shear_cases
from bimnsr.design.columns.storeys import ColumnStorey, least_side
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize, Grade
from bimnsr.model.sections import area
from bimnsr.nsr10 import columns, confinement, cover

BARRED = 1000.0  # added to the ratio of a size that breaks a rule, so that any other is preferred to it
LANE = 105.0  # bars closer than this leave beams a narrow way through
NARROW_LANE_COST = 1.25
UNLAPPED_COST = 1.5
TOP_BAR = 22.3  # the hooks of thicker bars fill the top joint
HOOP_LABOUR = 1.3  # a kilogram of hoops over one of straight bars
CROWDED_HOOPS = 70.0
CROWDED_HOOP_COST = 1.3
SAMPLED_RATIOS = (0.01, 0.018, 0.028, 0.04)  # of steel, between which the amount needed is interpolated
BEST_LAYOUT = 0.93  # the least that a layout may need of the steel that an even one does
TRIED_PASSING, TRIED = 3, 14  # layouts that pass, and layouts in all, before the best so far is taken
SUITED = 24  # layouts among which those are picked
CLOSEST_HOOPS = 55.0


@dataclass(frozen=True, slots=True)
class Choice:
    """`excess` is 1 where every rule is met, and otherwise grows with what is not."""

    cages: tuple[Cage, ...]
    excess: float
    cost: float


def choose_run(needs: Sequence[Need], ends: Ends, office: Office) -> Choice | None:
    """`None` if the storeys have no layout in common."""
    best: Choice | None = None
    if not (options := _options(needs, office)):
        return None
    least, passing = _least_steel(options, ends, office), 0
    for layouts in _ranked(needs, options, least, office):
        ratios = _ratios_by_size(needs, layouts, ends, float(least.min()), office)
        choice = _with_layouts(needs, layouts, ratios, office, best)
        if choice and (best is None or (choice.excess, choice.cost) < (best.excess, best.cost)):
            best = choice
        if (passing := passing + (best is not None and best.excess <= 1)) == TRIED_PASSING:
            break
    return best


def with_hoops(need: Need, cage: Cage, office: Office) -> tuple[Cage, float]:
    """The cage with its spacings, and the ratio by which its hoops fall short, if they do."""
    storey, fixed = need.storey, need.fixed
    level = level_of(cage.layout, office.fy, verticals_of(cage.layout, cage.foot, cage.head))
    foot, head = (
        layout_capacity(cage.layout, size, office.fy, storey.member.concrete.fc) for size in (cage.foot, cage.head)
    )
    cases, captive = shear_cases(storey, need.demands, (foot, head), office.beam_strengths)
    hoops, db = hoop_set(storey.member.section, level.ties), min(cage.foot.diameter, cage.head.diameter)
    closest = math.ceil(level.closest_spacing / office.spacing_step) * office.spacing_step
    end, middle = spacings(storey, hoops, db, cases, office.spacing_step)
    if captive and all(case.steel_needed(at_end=True) <= case.steel_limit for case in captive):
        end = middle = min(end, max(spacings(storey, hoops, db, captive, office.spacing_step)[0], closest))
    crushing = max((case.steel_needed(at_end=True) / case.steel_limit for case in cases), default=0.0)
    short = max(closest / max(end, 1.0), crushing, (fixed.end_spacing or 0.0) / max(end, 1.0))
    short = max(short, (fixed.middle_spacing or 0.0) / max(middle, 1.0)) + (not level.clear)
    if storey.grade != "DMI":
        short = max(short, hoops.leg_spacing / confinement.GREATEST_LEG_SPACING)
    if fixed.end_spacing and storey.grade == "DMO":
        middle = min(middle, 2 * fixed.end_spacing)
    end, middle = fixed.end_spacing or max(end, closest), fixed.middle_spacing or max(middle, closest)
    return replace(cage, end_spacing=end, middle_spacing=middle), short


def can_hold(need: Need, cage: Cage, office: Office) -> bool:
    """Whether both sizes suit the layout, and lap within the storey."""
    sizes, storey = (cage.foot, cage.head), need.storey
    if any(_breaks_a_rule(cage.layout, size, office.aggregate, office.fy) for size in sizes):
        return False
    if not cage.lapped:
        return cage.foot == cage.head
    lap = lap_length(cage.layout, *sizes, office.fy, storey.member.concrete.fc)
    return lap_zone(storey, lap, max(size.diameter for size in sizes)) is not None


def weight(need: Need, cage: Cage, office: Office) -> float:
    """Of one storey's bars, in kilograms, with those that are harder to place counted as heavier."""
    storey, layout = need.storey, cage.layout
    length = storey.member.length
    lap = lap_length(layout, cage.foot, cage.head, office.fy, storey.member.concrete.fc)
    verticals = _verticals_weight(storey, cage, lap)
    middle = max(storey.head - storey.foot - 2 * storey.end_length, 0.0)
    levels = middle / cage.middle_spacing + (length - middle) / cage.end_spacing
    labour = HOOP_LABOUR * (CROWDED_HOOP_COST if cage.end_spacing < CROWDED_HOOPS else 1.0)
    hoops = labour * levels * sum(tie.bar.mass_kg for tie in _bare_level(layout, office.fy).ties)
    return (verticals + hoops) * crowding(layout, need.ways)


def _verticals_weight(storey: ColumnStorey, cage: Cage, lap: float) -> float:
    layout = cage.layout
    mass = len(layout.spots) * (cage.foot.kg_per_m + cage.head.kg_per_m) / 2000 * (storey.member.length + lap)
    if storey.above.above is None:
        mass *= max(cage.head.diameter / TOP_BAR, 1.0) ** 3
    return mass * (1.0 if cage.lapped else UNLAPPED_COST) * (NARROW_LANE_COST if min(layout.pitches) < LANE else 1.0)


def _options(needs: Sequence[Need], office: Office) -> list[list[Layout]]:
    """Each is a layout for each storey."""
    alike = [list(group) for _, group in groupby(needs, key=lambda need: need.kind)]
    firsts = [group[0] for group in alike]
    allowed = [allowed_divisions(need.storey.member, office.cover, need.fixed) for need in firsts]
    options = []
    for gaps in (gaps for gaps in allowed[0] if all(gaps in other for other in allowed[1:])):
        steps = [tie_steps(need.storey.member.section, office.cover, gaps) for need in firsts]
        for every, hoop in product((step for step in steps[0] if all(step in s for s in steps)), office.hoops):
            layouts = [
                _layout(Layout(n.storey.member.section, office.cover, n.fixed.hoop_size or hoop, gaps, every))
                for n in firsts
            ]
            options.append([layout for g, layout in zip(alike, layouts, strict=True) for _ in g])
    return options


def _least_steel(options: list[list[Layout]], ends: Ends, office: Office) -> Array:
    """By joint, an area below which hardly any layout is strong enough."""
    even = min(options, key=lambda layouts: abs(min(layouts[0].pitches) - LANE))
    count, amounts = len(even[0].spots), np.array(SAMPLED_RATIOS) * area(even[-1].section)
    ratios = []
    for amount in amounts.tolist():
        ratios.append(ends.strength_ratios(even, replace(office.sizes[0], area=amount / count)))
        if ratios[-1].max() <= 1:
            break
    rising = np.maximum.accumulate(1 / np.maximum(ratios, 1e-6), axis=0)
    return BEST_LAYOUT * np.array([np.interp(1.0, joint, amounts[: len(joint)]) for joint in rising.T])


def _ranked(needs: Sequence[Need], options: list[list[Layout]], least: Array, office: Office) -> list[list[Layout]]:
    """The few to be tried. Only those that promise most with their bars evenly spaced are suited to the beams."""
    ways = tuple(dict.fromkeys(way for need in needs for way in need.ways))
    alike = len({need.kind for need in needs}) == 1
    promises = [(*_promise(needs, layouts, least, office), layouts) for layouts in options]
    ranked = []
    for short, weights, even in sorted(promises, key=_before_lanes)[:SUITED]:
        layouts = [_layout(suited(even[0], ways))] * len(needs) if alike else even
        factors = (crowding(layout, need.ways) for need, layout in zip(needs, layouts, strict=True))
        ranked.append((short, sum(map(mul, weights, factors)), layouts))
    return [layouts for _, _, layouts in sorted(ranked, key=lambda option: option[:2])[:TRIED]]


def _before_lanes(promise: tuple[float, list[float], list[Layout]]) -> tuple[float, float]:
    short, weights, layouts = promise
    return short, sum(weights) * len(layouts[0].spots)


def _promise(needs: Sequence[Need], layouts: list[Layout], least: Array, office: Office) -> tuple[float, list[float]]:
    """How far the layouts are likely to fall short, and what each is likely to weigh; found without any shape."""
    short, weights = 1.0, []
    for need, layout, amounts in zip(needs, layouts, pairwise(least.tolist()), strict=True):
        storey, count, fc = need.storey, len(layout.spots), need.storey.member.concrete.fc
        fitting = _fitting(layout, office.sizes, office.aggregate)
        wanted = [max(amount / BEST_LAYOUT, columns.LEAST_STEEL_RATIO * area(layout.section)) for amount in amounts]
        foot, head = (need.fixed.size or next((s for s in fitting if count * s.area >= a), fitting[-1]) for a in wanted)
        spacing = _likely_spacing(layout, storey.grade, min(foot.diameter, head.diameter), fc, office.fy)
        short = max(short, BEST_LAYOUT * max(wanted) / (count * fitting[-1].area), CLOSEST_HOOPS / spacing)
        short = max(short, confinement.least_tie_diameter(foot.diameter) / layout.hoop.diameter)
        lap = lap_length(layout, foot, head, office.fy, fc)
        lapped = lap_zone(storey, lap, foot.diameter) is not None
        cage = Cage(layout, foot, head if lapped else foot, lapped)
        hoops = layout.leg_length * layout.hoop.kg_per_m / 1000 * storey.member.length / spacing
        weights.append(_verticals_weight(storey, cage, lap) + HOOP_LABOUR * hoops)
    return short, weights


@cache
def _fitting(layout: Layout, sizes: tuple[BarSize, ...], aggregate: float) -> tuple[BarSize, ...]:
    return sizes[: max(bisect_left(sizes, True, key=lambda size: _too_much(layout, size, aggregate)), 1)]


@cache
def _likely_spacing(layout: Layout, grade: Grade, db: float, fc: float, fy: float) -> float:
    section, legs, dt = layout.section, np.array(layout.legs), layout.hoop.diameter
    core = np.array([section.b, section.h]) - 2 * layout.cover
    spacing = confinement.end_spacing(grade, db, dt, least_side(section), float((core / (legs - 1)).max()))
    ratio = confinement.rectilinear_ratio(grade, section.b * section.h, float(core.prod()), fc, fy)
    return min(spacing, float((legs * layout.hoop.area / core).min()) / ratio) if ratio else spacing


def _too_much(layout: Layout, size: BarSize, aggregate: float) -> bool:
    crowded = closest_bars(layout, size, size) - size.diameter < cover.clear_spacing_in_column(size.diameter, aggregate)
    return crowded or len(layout.spots) * size.area > columns.GREATEST_STEEL_RATIO * area(layout.section)


def _with_layouts(
    needs: Sequence[Need],
    layouts: list[Layout],
    ratios: dict[BarSize, list[float]],
    office: Office,
    best: Choice | None,
) -> Choice | None:
    """`None` as soon as it is plain that these layouts cannot beat `best`."""
    sizes = _sizes(needs, ratios)
    lapped = _join_short_storeys(needs, layouts, sizes, office)
    excess = max(1.0, *(float(ratios[size][joint]) for joint, size in enumerate(sizes)))
    excess += BARRED * _too_long(needs, lapped, office)
    if best and round(excess, 2) > best.excess:
        return None
    cages, cost = [], 0.0
    for i, (need, layout) in enumerate(zip(needs, layouts, strict=True)):
        cage, short = with_hoops(need, Cage(layout, sizes[i], sizes[i + 1], lapped[i]), office)
        cages.append(cage)
        excess, cost = max(excess, short), cost + weight(need, cage, office)
        if best and (excess, cost) > (best.excess, best.cost):
            return None
    return Choice(tuple(cages), math.ceil(excess * 100) / 100, cost)


def _ratios_by_size(
    needs: Sequence[Need], layouts: list[Layout], ends: Ends, least: float, office: Office
) -> dict[BarSize, list[float]]:
    """The worst ratio at each joint, for sizes from the `least` steel up to the first that serves everywhere."""
    fixed = {need.fixed.size for need in needs if need.fixed.size}
    ratios: dict[BarSize, list[float]] = {}
    served = np.zeros(len(needs) + 1, dtype=bool)
    for size in sorted({*office.sizes, *fixed}, key=lambda size: size.area):
        larger = [other for other in office.sizes if other.area > size.area]
        scant = len(layouts[0].spots) * size.area < least
        scant = scant and bool(larger) and not _too_much(layouts[0], larger[0], office.aggregate)
        if (served.all() or scant) and size not in fixed:
            continue
        broken = np.array([_breaks_a_rule(layout, size, office.aggregate, office.fy) for layout in layouts])
        at_joints = np.maximum(np.append(broken, 0.0), np.insert(broken, 0, 0.0))
        found = at_joints * BARRED + (0.0 if at_joints.all() else ends.ratios(layouts, size))
        ratios[size] = found.tolist()
        served |= (found <= 1) & (size in office.sizes)
    return ratios


@cache
def _breaks_a_rule(layout: Layout, size: BarSize, aggregate: float, fy: float) -> float:
    """0, or the ratio by which the size is wrong for the layout whatever the forces."""
    steel = len(layout.spots) * size.area / area(layout.section)
    clear = max(closest_bars(layout, size, size) - size.diameter, 1.0)
    worst = max(
        columns.LEAST_STEEL_RATIO / steel,
        steel / columns.GREATEST_STEEL_RATIO,
        cover.clear_spacing_in_column(size.diameter, aggregate) / clear,
        confinement.least_tie_diameter(size.diameter) / layout.hoop.diameter,
    )
    if worst > 1:
        return worst
    return 0.0 if level_of(layout, fy, verticals_of(layout, size, size)).clear else 1.0


def _sizes(needs: Sequence[Need], ratios: dict[BarSize, list[float]]) -> list[BarSize]:
    """At each joint the engineer's size, or the least that serves; no lighter than the one above, the top apart."""
    sizes: list[BarSize] = []
    for joint in reversed(range(len(needs) + 1)):
        fixed = [need.fixed.size for need in needs[max(joint - 1, 0) : joint + 1] if need.fixed.size]
        above = sizes[-1].area if len(sizes) > 1 else 0.0
        free = min(ratios, key=lambda size: (max(ratios[size][joint], 1.0), size.area < above, size.area))
        sizes.append(max(fixed, key=lambda size: size.area) if fixed else free)
    return sizes[::-1]


def _join_short_storeys(
    needs: Sequence[Need], layouts: list[Layout], sizes: list[BarSize], office: Office
) -> list[bool]:
    """Whether each storey takes a lap. Bars go through one that cannot, so its two sizes become the larger."""
    lapped = [True] * len(needs)
    while True:
        before = list(sizes)
        for i, (need, layout) in enumerate(zip(needs, layouts, strict=True)):
            larger = max(sizes[i : i + 2], key=lambda size: size.area)
            lap = lap_length(layout, sizes[i], sizes[i + 1], office.fy, need.storey.member.concrete.fc)
            lapped[i] = lapped[i] and lap_zone(need.storey, lap, larger.diameter) is not None
            if not lapped[i]:
                sizes[i] = sizes[i + 1] = larger
        if sizes == before:
            return lapped


def _too_long(needs: Sequence[Need], lapped: list[bool], office: Office) -> bool:
    """Whether bars that skip laps would be longer than stock. A bar takes up to 3/4 of each storey where it laps."""
    length = 0.0
    for need, laps in zip(needs, lapped, strict=True):
        part = need.storey.member.length * (0.75 if laps else 1.0)
        if length + part > office.longest_bar:
            return True
        length = part if laps else length + part
    return False


@cache
def _layout(layout: Layout) -> Layout:
    """One object for equal layouts, which keeps what it has worked out."""
    return layout


def _bare_level(layout: Layout, fy: float) -> Level:
    return level_of(layout, fy, ())
