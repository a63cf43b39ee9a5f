"""The verdict on the foundations, from their concrete, their bars and the forces on them."""

from collections.abc import Iterator, Sequence

import numpy as np

from bimnsr.design.foundations import pile_checks
from bimnsr.design.foundations.base import Base, loaded_footings
from bimnsr.design.foundations.bending import BOTTOM, TOP, cuts
from bimnsr.design.foundations.estimates import estimates
from bimnsr.design.foundations.layout_checks import layout_checks
from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.mat_checks import layer_checks
from bimnsr.design.foundations.placed import read_layers
from bimnsr.design.foundations.reactions import PileGroup
from bimnsr.design.foundations.seats import centre_of_weight, piled_raft
from bimnsr.design.foundations.shear import one_way_shear, punching_shear
from bimnsr.design.foundations.stability import overturning, sliding, soil_checks
from bimnsr.design.foundations.transfer import Uprights, transfer_checks
from bimnsr.design.foundations.wall_shear import wall_shear
from bimnsr.mechanics.indices import components, grouped
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.findings import Finding, error, info, warning
from bimnsr.model.units import KN_PER_M3, MM, NONE
from bimnsr.nsr10.footings import least_depth
from bimnsr.settings import Settings

RAFT_ECCENTRICITY = 0.05  # of a side


def verify(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    base, footings = loaded_footings(building, analysis, settings)
    hosted: dict[str, list[Bar]] = {}
    for bar in bars:
        hosted.setdefault(bar.host, []).append(bar)
    highest = max((footing.top for footing in building.footings), default=-np.inf)
    uprights = Uprights.among([bar for bar in bars if min(point[2] for point in bar.points) < highest])

    checks = [*layout_checks(base), *(sliding(g, whole=_carries_all(g, base)) for g in _tied_groups(footings))]
    for loaded in footings:
        checks += soil_checks(loaded)
        checks += concrete_checks(loaded, hosted.get(loaded.footing.id, ()))
        checks += transfer_checks(loaded, uprights)
        for index, pile in enumerate(loaded.footing.piles):
            checks += pile_checks.concrete_checks(loaded, index)
            checks += pile_checks.cage_checks(loaded, index, hosted.get(pile.id, ()), base.grade_on(loaded.footing))
    findings = (*_findings(base, footings), *estimates(footings, between_neighbours=building.lot is not None))
    return Verdict(governing(checks), findings)


def concrete_checks(loaded: LoadedFooting, bars: Sequence[Bar]) -> Iterator[Check]:
    """The footing as a slab of reinforced concrete."""
    footing = loaded.footing
    layers = read_layers(footing, loaded.plan, bars)
    depths = [layers[BOTTOM, axis].effective_depth for axis in (0, 1)]
    yield Check("footing.mat", footing.id, "C.15.4.3", 2, sum(depth > 0 for depth in depths), NONE)
    if not footing.piles:
        yield overturning(loaded, loaded.strength)
    for axis in (0, 1):
        sections = cuts(loaded, axis)
        yield from layer_checks(loaded, layers, sections, BOTTOM)
        yield from layer_checks(loaded, layers, sections, TOP)
        if depths[axis]:
            hogged = layers[TOP, axis].effective_depth if sections.need_top_bars(loaded).any() else 0.0
            yield from one_way_shear(loaded, axis, min(depths[axis], hogged or np.inf))
    if all(depths):
        above = min(depth - layers[BOTTOM, axis].diameter.max() / 2 for axis, depth in enumerate(depths))
        yield Check("footing.depth", footing.id, "C.15.7", least_depth(on_piles=bool(footing.piles)), float(above), MM)
        yield from punching_shear(loaded, sum(depths) / 2)
        yield from wall_shear(loaded, sum(depths) / 2)


def _tied_groups(footings: Sequence[LoadedFooting]) -> list[list[LoadedFooting]]:
    """Footings that slide together. Those on piles do not slide."""
    number = {node: index for index, loaded in enumerate(footings) for node in loaded.footing.carries}
    links = [(number[run.start], number[run.end]) for loaded in footings for run in loaded.ties if run.end in number]
    labels = components(len(footings), np.array(links, dtype=np.intp).reshape(-1, 2))
    groups = ([footings[index] for index in members] for members in grouped(labels))
    return [group for group in groups if not any(loaded.footing.piles for loaded in group)]


def _carries_all(group: Sequence[LoadedFooting], base: Base) -> bool:
    """Whether every structure that stands on it stands on nothing else."""
    nodes = {node for loaded in group for node in loaded.footing.carries}
    return all(nodes.issuperset(block) or nodes.isdisjoint(block) for block in base.blocks)


def _findings(base: Base, footings: Sequence[LoadedFooting]) -> Iterator[Finding]:
    soil, study = base.settings.soil, base.settings.foundations.piles
    plates = [loaded for loaded in footings if loaded.flexible and not loaded.footing.piles]
    caps = [loaded for loaded in footings if loaded.footing.piles]
    sways = [
        float(group.along(group.lateral.deflection).max())
        for loaded in caps
        if isinstance(group := loaded.service.ground, PileGroup)
    ]
    subgrade = KN_PER_M3.of(max((loaded.subgrade for loaded in plates), default=0.0))
    cases = [
        (info("foundations.strapped"), [loaded for loaded in footings if loaded.straps.runs]),
        (warning("foundations.subgrade_assumed", value=subgrade), [] if soil.subgrade else plates),
        (
            warning("foundations.raft_eccentric"),
            [loaded for loaded in plates if not loaded.branched and _off_centre(loaded)],
        ),
        (info("foundations.under_walls"), [loaded for loaded in footings if loaded.walled]),
        (
            error("foundations.above_the_table", depth=soil.bearing[0][0] / 1000),
            [loaded for loaded in footings if not loaded.allowable and not loaded.footing.piles],
        ),
        (
            warning("foundations.pile_sway", sway=max(sways, default=0.0)),
            [] if study and study.lateral else caps,
        ),
        (warning("foundations.piled_raft"), [loaded for loaded in caps if loaded.flexible]),
        (error("foundations.long_cap"), [each for each in caps if piled_raft(each.seats) and not each.flexible]),
        (info("foundations.held_down"), [each for each in footings if any(run.fixed for run in each.straps.runs)]),
    ]
    for finding, concerned in cases:
        if concerned:
            ids, sources = zip(*((loaded.footing.id, loaded.footing.source_id) for loaded in concerned), strict=True)
            yield finding.about(members=ids, source_ids=sources)


def _off_centre(raft: LoadedFooting) -> bool:
    offset = raft.plan.to_local(centre_of_weight(raft.seats, raft.analysis.forces.cases))
    return not raft.straps.runs and bool(np.any(np.abs(offset) > RAFT_ECCENTRICITY * raft.plan.sides))
