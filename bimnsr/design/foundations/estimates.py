"""Bearing capacity and settlement from c, φ, γ and E. They are findings, never checks: the soil study governs."""

import math
from collections.abc import Iterator, Sequence

from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.seats import DOWN
from bimnsr.model.findings import Finding, info, warning
from bimnsr.model.units import KPA
from bimnsr.nsr10 import geotechnics


def estimates(footings: Sequence[LoadedFooting], *, between_neighbours: bool) -> Iterator[Finding]:
    on_soil = [loaded for loaded in footings if loaded.seats and not loaded.footing.piles]
    if not on_soil:
        return
    soil = on_soil[0].settings.soil
    if soil.friction_angle or soil.cohesion:
        yield _bearing(on_soil)
    if soil.modulus:
        settlements = {loaded: settlement(loaded, soil.modulus) for loaded in on_soil}
        yield _total(settlements, between_neighbours)
        yield from _differential(settlements)


def allowable_bearing(loaded: LoadedFooting) -> float:
    soil, (width, length) = loaded.settings.soil, sorted(loaded.plan.sides)
    cohesion, friction = soil.cohesion or 0.0, soil.friction_angle or 0.0
    ultimate = geotechnics.ultimate_bearing(cohesion, friction, soil.weight, width, length, loaded.depth)
    return ultimate / geotechnics.BEARING_SAFETY_FACTOR


def settlement(loaded: LoadedFooting, modulus: float) -> float:
    """Under the greatest gravity load, less the weight of the soil that was dug out."""
    soil, (width, length) = loaded.settings.soil, sorted(loaded.plan.sides)
    gravity = [c for c in loaded.analysis.service if not c.seismic and "Ws" not in c.factors]
    load = loaded.states(gravity)[0][..., DOWN].sum(axis=1).max()
    net = load / loaded.plan.polygon.area + loaded.weight - soil.weight * loaded.depth
    return geotechnics.elastic_settlement(max(net, 0.0), width, length, modulus, soil.poisson)


def _bearing(footings: Sequence[LoadedFooting]) -> Finding:
    worst = max(footings, key=lambda loaded: loaded.allowable / allowable_bearing(loaded))
    estimate = allowable_bearing(worst)
    say = warning if estimate < worst.allowable else info
    values = {"footing": worst.footing.id, "estimate": KPA.of(estimate), "study": KPA.of(worst.allowable)}
    return say("foundations.bearing_estimate", **values).about(members=[worst.footing.id])


def _total(settlements: dict[LoadedFooting, float], between_neighbours: bool) -> Finding:
    worst = max(settlements, key=settlements.__getitem__)
    limit = geotechnics.SETTLEMENT_BETWEEN_NEIGHBOURS if between_neighbours else geotechnics.SETTLEMENT_DETACHED
    say = warning if settlements[worst] > limit else info
    finding = say("foundations.settlement_estimate", footing=worst.footing.id, estimate=settlements[worst], limit=limit)
    return finding.about(members=[worst.footing.id])


def _differential(settlements: dict[LoadedFooting, float]) -> Iterator[Finding]:
    under = {node: loaded for loaded in settlements for node in loaded.footing.carries}
    pairs = [
        (abs(settlements[loaded] - settlements[under[run.end]]), math.dist(run.start[:2], run.end[:2]), loaded, run.end)
        for loaded in settlements
        for run in loaded.ties
        if run.end in under
    ]
    if pairs:
        difference, span, first, node = max(pairs, key=lambda pair: pair[0] / pair[1])
        limit, ids = span / geotechnics.SPAN_OVER_DIFFERENTIAL_SETTLEMENT, [first.footing.id, under[node].footing.id]
        say = warning if difference > limit else info
        finding = say(
            "foundations.differential_estimate", first=ids[0], second=ids[1], estimate=difference, limit=limit
        )
        yield finding.about(members=ids)
