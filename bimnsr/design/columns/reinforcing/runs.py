"""The lightest bars for a run: storeys that keep one number of bars, so that each bar goes on from one to the next."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby, product

import numpy as np

from bimnsr.design.columns.hoop_sets import hoop_set
from bimnsr.design.columns.reinforcing.cages import Cage, lap_length, lap_zone
from bimnsr.design.columns.reinforcing.fixed_bars import allowed_divisions
from bimnsr.design.columns.reinforcing.hoop_spacing import spacings
from bimnsr.design.columns.reinforcing.layouts import Layout, closest_bars, tie_steps
from bimnsr.design.columns.reinforcing.needs import Ends, Need, Office, layout_capacity
from bimnsr.design.columns.reinforcing.ties import Level, level_of, verticals_of
from bimnsr.design.columns.shear import shear_cases
from bimnsr.design.columns.storeys import least_side
from bimnsr.model.materials import BarSize
from bimnsr.model.sections import area
from bimnsr.nsr10 import columns, confinement, cover

BARRED = 1000.0  # added to the ratio of a size that breaks a rule, so that any other is preferred to it
LANE = 105.0  # bars closer than this leave beams a narrow way through
NARROW_LANE_COST = 1.25
UNLAPPED_COST = 1.5
HOOP_LABOUR = 1.3  # a kilogram of hoops over one of straight bars
CROWDED_HOOPS = 70.0
CROWDED_HOOP_COST = 1.3
CLEARLY_WEAK = 1.1
WORTH_TRYING = 1.05
LEAST_LAP = 30.0  # in diameters
WIDEST_DMO_AVERAGE = 225.0  # 150 mm over a third of the height and 300 mm over the rest


@dataclass(frozen=True, slots=True)
class Choice:
    """`excess` is 1 where every rule is met, and otherwise grows with what is not."""

    cages: tuple[Cage, ...]
    excess: float
    cost: float


def choose_run(needs: Sequence[Need], ends: Ends, office: Office) -> Choice | None:
    """`None` if the storeys have no layout in common."""
    best: Choice | None = None
    too_weak = -1.0  # the most steel that has proved too little; no layout with less, or hardly more, is tried
    for floor, layouts in _options(needs, office):
        passing = best is not None and best.excess <= 1
        if best and passing and floor >= best.cost:
            break
        most = _most_steel(layouts[0], office)
        if best and (
            most <= too_weak * WORTH_TRYING or (passing and _least_weight(needs, layouts, office) >= best.cost)
        ):
            continue
        ratios = _ratios_by_size(needs, layouts, ends, office)
        unserved = max(map(min, zip(*ratios.values(), strict=True))) > CLEARLY_WEAK
        if unserved and _too_weak(layouts, ends, office):
            too_weak = most
        choice = _with_layouts(needs, layouts, ratios, office, best)
        if choice and (best is None or (choice.excess, choice.cost) < (best.excess, best.cost)):
            best = choice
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
    verticals = len(layout.spots) * (cage.foot.kg_per_m + cage.head.kg_per_m) / 2000 * (length + lap)
    verticals *= (1.0 if cage.lapped else UNLAPPED_COST) * (NARROW_LANE_COST if min(layout.pitches) < LANE else 1.0)
    middle = max(storey.head - storey.foot - 2 * storey.end_length, 0.0)
    levels = middle / cage.middle_spacing + (length - middle) / cage.end_spacing
    labour = HOOP_LABOUR * (CROWDED_HOOP_COST if cage.end_spacing < CROWDED_HOOPS else 1.0)
    return verticals + labour * levels * sum(tie.bar.mass_kg for tie in _bare_level(layout, office.fy).ties)


def _options(needs: Sequence[Need], office: Office) -> list[tuple[float, list[Layout]]]:
    """A layout for each storey, and the least that those layouts could weigh; lightest first."""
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
            floor = sum(len(g) * _rough_weight(g[0], layout, office) for g, layout in zip(alike, layouts, strict=True))
            options.append((floor, [layout for g, layout in zip(alike, layouts, strict=True) for _ in g]))
    return sorted(options, key=lambda option: option[0])


def _rough_weight(need: Need, layout: Layout, office: Office) -> float:
    """A floor for `weight` that needs no shapes: hoops without their hooks, at the widest spacing of their grade."""
    storey, size, dt = need.storey, _least_size(need, layout, office), layout.hoop.diameter
    widest = confinement.middle_spacing(
        storey.grade, office.sizes[-1].diameter, dt, least_side(layout.section), math.inf
    )
    if storey.grade == "DMO":
        widest = min(widest, WIDEST_DMO_AVERAGE)
    verticals = len(layout.spots) * size.kg_per_m * (storey.member.length + LEAST_LAP * size.diameter)
    return (verticals + HOOP_LABOUR * storey.member.length / widest * layout.leg_length * layout.hoop.kg_per_m) / 1000


def _least_weight(needs: Sequence[Need], layouts: list[Layout], office: Office) -> float:
    """With the least steel, and hoops for confinement alone."""
    total = 0.0
    for layout, group in groupby(zip(needs, layouts, strict=True), key=lambda pair: pair[1]):
        alike = [need for need, _ in group]
        size, hoops = (
            _least_size(alike[0], layout, office),
            hoop_set(layout.section, _bare_level(layout, office.fy).ties),
        )
        end, middle = spacings(alike[0].storey, hoops, office.sizes[-1].diameter, (), office.spacing_step)
        cage = Cage(layout, size, size, True, max(end, 10.0), max(middle, 10.0))
        total += len(alike) * weight(min(alike, key=lambda need: need.storey.member.length), cage, office)
    return total


def _most_steel(layout: Layout, office: Office) -> float:
    amounts = [len(layout.spots) * size.area for size in office.sizes if not _too_much(layout, size, office.aggregate)]
    return max(amounts, default=0.0)


def _too_weak(layouts: list[Layout], ends: Ends, office: Office) -> bool:
    """Whether even the largest bars that fit are well short of the strength needed."""
    fitting = [size for size in office.sizes if not _too_much(layouts[0], size, office.aggregate)]
    return bool(fitting) and ends.strength_ratios(layouts, fitting[-1]).max() > CLEARLY_WEAK


def _too_much(layout: Layout, size: BarSize, aggregate: float) -> bool:
    crowded = closest_bars(layout, size, size) - size.diameter < cover.clear_spacing_in_column(size.diameter, aggregate)
    return crowded or len(layout.spots) * size.area > columns.GREATEST_STEEL_RATIO * area(layout.section)


def _least_size(need: Need, layout: Layout, office: Office) -> BarSize:
    least = columns.LEAST_STEEL_RATIO * area(layout.section) / len(layout.spots)
    return need.fixed.size or next((size for size in office.sizes if size.area >= least), office.sizes[-1])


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
    needs: Sequence[Need], layouts: list[Layout], ends: Ends, office: Office
) -> dict[BarSize, list[float]]:
    """For each size, up to the first that serves everywhere, its worst ratio at each joint."""
    fixed = {need.fixed.size for need in needs if need.fixed.size}
    ratios: dict[BarSize, list[float]] = {}
    served = np.zeros(len(needs) + 1, dtype=bool)
    for size in sorted({*office.sizes, *fixed}, key=lambda size: size.area):
        if served.all() and size not in fixed:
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
