"""The stiffness of a run: by its thickness, or else by calculation (C.9.5.2)."""

from collections.abc import Iterator

import numpy as np

from bimnsr.analysis.gravity.stair_loads import SpanLoad
from bimnsr.design.stairs.demands import Demands
from bimnsr.design.stairs.verifying.anchorage import place_of
from bimnsr.design.stairs.verifying.placed import Placed
from bimnsr.mechanics.beam_section import cracked_inertia
from bimnsr.model.checks import Check
from bimnsr.model.stairs import Run
from bimnsr.model.units import KN_M, MM, MM4, MPA, NONE
from bimnsr.nsr10 import deflection as code
from bimnsr.nsr10.depths import one_way_slab_depth
from bimnsr.settings import Settings

SLICES = 200


def deflection_checks(demands: Demands, placed: Placed, settings: Settings) -> Iterator[Check]:
    run, member, concrete = demands.run, demands.stair.id, demands.stair.concrete
    assert concrete
    middle = run.seats[0].at + run.span / 2
    steel, place = placed.steel(middle, top=False), place_of(run, middle)
    least = one_way_slab_depth(run.span, "simple", steel.fy, brittle_partitions=False)
    if run.waist >= least - 1e-6:
        inputs = {"L": (run.span, MM), "fy": (steel.fy, MPA)}
        yield Check("stair.thickness", member, "C.9.5.2.1", least, run.waist, MM, inputs, place=place)
        return
    ig = run.width * run.waist**3 / 12
    mcr = code.cracking_moment(concrete.fc, ig, run.waist / 2)
    icr = cracked_inertia(run.width, concrete.ec, max(steel.area, 1.0), steel.d)
    ma = float(demands.loads.combined(1.0, 1.0).moment(demands.stations).max())
    ie = code.effective_inertia(ma, mcr, ig, icr)
    dead, live = (_deflection(run, load) / (concrete.ec * ie) for load in (demands.loads.dead, demands.loads.live))
    factor, sustained = code.long_term_factor(0.0), settings.detailing.sustained_live
    inputs = {"L": (run.span, MM), "Ma": (ma, KN_M), "Mcr": (mcr, KN_M), "Ig": (ig, MM4), "Icr": (icr, MM4)}
    inputs |= {"Ie": (ie, MM4), "dD": (dead, MM), "dL": (live, MM), "lam": (factor, NONE), "s": (sustained, NONE)}
    limits = run.span / code.live_load_divisor(roof=False), run.span / code.long_term_divisor(brittle=False)
    yield Check("stair.live_deflection", member, "C.9.5.2.6", live, limits[0], MM, inputs, place=place)
    late = factor * (dead + sustained * live) + live
    yield Check("stair.long_term_deflection", member, "C.9.5.2.6", late, limits[1], MM, inputs, place=place)


def _deflection(run: Run, load: SpanLoad) -> float:
    """At midspan, times EI: by virtual work along the folded length."""
    edges = np.linspace(run.seats[0].at, run.seats[1].at, SLICES + 1)
    along, lengths = (edges[:-1] + edges[1:]) / 2, np.hypot(np.diff(edges), np.diff(run.top(edges)))
    unit = np.minimum(along - edges[0], edges[-1] - along) / 2
    return float((load.moment(along) * unit) @ lengths)
