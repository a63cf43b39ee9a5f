"""Deflection of slabs and ribs (C.9.5): by the tables of least depths where they are met, or else by calculation."""

from collections.abc import Iterator, Sequence

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.design.floors.slab_demands import PanelDemand
from bimnsr.mechanics.beam_section import cracked_inertia
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Point
from bimnsr.model.units import MM, NONE
from bimnsr.nsr10 import deflection as code
from bimnsr.nsr10.depths import one_way_slab_depth, two_way_slab_depth
from bimnsr.settings import Settings

SUPPORT_WEIGHT = 0.3  # of the sections at the supports, in the mean Ie of a continuous span (C.9.5.2.4)


def is_brittle(roof: bool, settings: Settings) -> bool:
    return settings.detailing.partitions == "brittle" and not roof


def depth_check(name: str, member: str, least: float, depth: float, span: float, place: Point) -> Check:
    return Check(name, member, "C.9.5", least, depth, MM, {"L": (span, MM)}, place=place)


def calculated(
    kind: str,
    member: str,
    sags: tuple[float, float],
    span: float,
    stiffness: float,
    roof: bool,
    place: Point,
    settings: Settings,
) -> Iterator[Check]:
    """`sags` are the immediate deflections under dead and live load, with Ie = `stiffness` times Ig."""
    (dead, live), share = (max(sag, 0.0) for sag in sags), settings.detailing.sustained_live
    creep = code.long_term_factor(0.0)
    inputs = {"L": (span, MM), "dD": (dead, MM), "dL": (live, MM), "k": (stiffness, NONE)}
    divisor = code.live_load_divisor(roof=roof)
    yield Check(
        f"{kind}.live_deflection",
        member,
        "C.9.5.2.6",
        live,
        span / divisor,
        MM,
        inputs | {"n": (divisor, NONE)},
        place=place,
    )
    divisor = code.long_term_divisor(brittle=is_brittle(roof, settings))
    inputs |= {"n": (divisor, NONE), "lam": (creep, NONE), "psi": (share, NONE)}
    total = creep * (dead + share * live) + live
    yield Check(f"{kind}.long_term_deflection", member, "C.9.5.2.6", total, span / divisor, MM, inputs, place=place)


def slab_deflection(
    deck: Deck, panel: Panel, demand: PanelDemand, steel: Sequence[Sequence[tuple[float, float]]], settings: Settings
) -> Iterator[Check]:
    """`steel` holds an area per width and its depth, by direction, for the bottom and for the top."""
    slab, sag, fy = panel.slab, demand.sag, settings.materials.fy
    h, brittle, place = slab.thickness, is_brittle(slab.roof, settings), deck.point(*sag.place.tolist())
    least = one_way_slab_depth(sag.span, "cantilever" if sag.cantilever else "simple", fy, brittle)
    if demand.table and not brittle:
        least = two_way_slab_depth(max(demand.table.spans), min(demand.table.spans), fy)
    if h >= least and not panel.columns:
        yield depth_check("slab.least_depth", slab.id, least, h, sag.span, place)
        return
    gross = h**3 / 12
    cracking = code.cracking_moment(slab.concrete.fc, gross, h / 2)
    ratios = []
    for moments, faces in zip(sag.moments.tolist(), steel, strict=True):
        below, above = (
            code.effective_inertia(moment, cracking, gross, cracked_inertia(1.0, slab.concrete.ec, area, d)) / gross
            for moment, (area, d) in zip(moments, faces, strict=True)
        )
        ratios.append(
            min(below, above) if sag.cantilever else min(below, (1 - SUPPORT_WEIGHT) * below + SUPPORT_WEIGHT * above)
        )
    stiffness = max(min(ratios), 1e-3)
    yield from calculated(
        "slab", slab.id, (sag.dead / stiffness, sag.live / stiffness), sag.span, stiffness, slab.roof, place, settings
    )
