"""Floors from two Colombian design reports."""

from dataclasses import replace

import numpy as np

from bimnsr.analysis.gravity import gravity_loads
from bimnsr.mechanics.continuous_beam import continuous_beam
from bimnsr.nsr10.slab_coefficients import coefficients, panel_moments
from tests.buildings import grid_building, settings
from tests.validation.figures import Case, Figure

SPANS = (4700.0, 6800.0, 5000.0, 4700.0)
BUCARAMANGA = "Chaparro Camargo and Durán Moreno, Universidad Pontificia Bolivariana, 2008 (recalculated)"
REACTIONS = ("12.08", "50.30", "46.14", "38.95", "14.49")


def joist():
    x = np.append(0.0, np.cumsum(SPANS))
    found = continuous_beam(x, x, np.full((1, 4), 7.64))
    moments = zip(found.moments[0, 1:-1], ("-27.59", "-24.16", "-16.30"), strict=True)
    return [
        Figure.printed(f"Moment at support {n}", m / 1e6, printed, "kN·m") for n, (m, printed) in enumerate(moments, 2)
    ]


def reactions_on_the_frame():
    building = grid_building(SPANS, (8000,), (3000,))
    slabs = tuple(replace(slab, system="joist", thickness=400.0, span_angle=0.0) for slab in building.slabs)
    hail = gravity_loads(replace(building, slabs=slabs), settings(loads={"hail": 7.64}))
    (lines,) = (loads.lines for loads in hail.sets if loads.case == "G")
    beams = [building.members.index(building.member[f"V-{axis}1-{axis}2-N1"]) for axis in "ABCDE"]
    return [
        Figure.printed(f"Load on beam {n}", lines.forces[lines.member == beam].sum() / 8000, printed, "kN/m")
        for n, (beam, printed) in enumerate(zip(beams, REACTIONS, strict=True), 1)
    ]


def tank_floor():
    negative, positive = panel_moments(coefficients(1.0, 2, 2), (3000.0, 3000.0), 29.69e-3, 6e-3)
    return [
        Figure.printed("Negative moment", negative[0] / 1e3, "14.45", "kN·m/m"),
        Figure.printed("Positive moment", positive[0] / 1e3, "6.27", "kN·m/m"),
    ]


CASES = (
    Case("A joist over four spans", BUCARAMANGA, joist),
    Case("The reactions of that joist on the frame's beams", BUCARAMANGA, reactions_on_the_frame),
    Case(
        "A square slab with fixed edges, by C.13.9",
        "Rojas Carranza and Patiño Gutiérrez, Universidad Cooperativa de Colombia, 2018",
        tank_floor,
    ),
)
