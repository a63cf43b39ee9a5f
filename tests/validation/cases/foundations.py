"""Footings, punching, tie beams and soil. Inch-pound strengths are scaled by the rounding of the metric constants."""

import math
from dataclasses import replace

import numpy as np

from bimnsr.design.foundations.bending import BOTTOM, TOP, cuts
from bimnsr.design.foundations.seats import Seat
from bimnsr.design.foundations.shear import one_way_shear, punching_shear
from bimnsr.design.foundations.stability import soil_checks
from bimnsr.design.foundations.stretches import Stretch
from bimnsr.mechanics.beam_on_springs import end_load_response
from bimnsr.model.forces import Effects
from bimnsr.model.sections import Rect
from bimnsr.model.walls import Wall
from bimnsr.nsr10 import columns, geotechnics, punching, strength_factors, tie_beams
from bimnsr.nsr10.footings import required_steel
from tests.buildings import column, settings
from tests.foundation_jobs import given_loads, loaded, pad, standing
from tests.validation.figures import Case, Figure

INCH, FOOT, KIP, PSI = 25.4, 304.8, 4448.222, 6.894757e-3
DESIGN = 0.005
ONE_WAY = 0.17 / (2 * math.sqrt(PSI))
PUNCHING_CAP = 0.33 / (4 * math.sqrt(PSI))
ORIGIN = (0.0, 0.0, 0.0)


def square_footing():
    half, d, fc = 67 * INCH, 28 * INCH, 3000 * PSI
    building = standing(
        [column("C", 0, 0, 0, 3000, Rect(18 * INCH, 18 * INCH))],
        pad((-half, -half, half, half), 32 * INCH, [ORIGIN], fc),
    )
    (footing,) = loaded(building, given_loads({ORIGIN: {"D": [400 * KIP], "L": [270 * KIP]}}))
    (two_way,), (one_way,) = punching_shear(footing, d), one_way_shear(footing, 0, d)
    moment = cuts(footing, 0).moments[BOTTOM].max()
    net = soil_checks(footing)[0].demand - footing.weight
    return [
        Figure("Net service pressure", net / PSI * 144, 5370, DESIGN, "psf"),
        Figure("Punching Vu", two_way.inputs["Vu"][0] / KIP, 805, DESIGN, "kip"),
        Figure("Punching vu", two_way.demand / PSI, 156, DESIGN, "psi"),
        Figure("Punching φvc", two_way.capacity / PSI, 164 * PUNCHING_CAP, DESIGN, "psi"),
        Figure("One-way Vu", one_way.demand / KIP, 204, DESIGN, "kip"),
        Figure("One-way φVc", one_way.capacity / KIP, 308 * ONE_WAY, DESIGN, "kip"),
        Figure("Mu", moment / KIP / FOOT, 954, DESIGN, "kip·ft"),
        Figure("As", required_steel(moment, 60_000 * PSI, fc, 2 * half, d) / INCH**2, 7.76, DESIGN, "in²"),
    ]


def wall_footing():
    """One metre of it."""
    ends, loads = ((0, -500), (0, 500)), np.zeros((4, 5))
    loads[:2, 0] = 300e3, 200e3
    foot = Stretch(Wall("M", *ends, 0, 3000, 300, "concrete"), *ends)
    wall = Seat("M", foot.footprint, ORIGIN, Effects(loads, 0 * loads), stretches=(foot,))
    building = standing([], pad((-1500, -500, 1500, 500), 450, [], 28, top=-550))
    footing = replace(loaded(building, given_loads({}), settings(soil={"weight": 16}))[0], seats=(wall,))
    (shear,) = one_way_shear(footing, 0, 360)
    moment, net = cuts(footing, 0).moments[BOTTOM].max(), 0.190 - footing.weight
    return [
        Figure("Net allowable pressure", net * 1e3, 170.4, DESIGN, "kPa"),
        Figure("Width needed", 500 / net / 1e3, 2.93, DESIGN, "m"),
        Figure("Vu", shear.demand / 1e3, 224.4, DESIGN, "kN/m"),
        Figure("d for shear", 360 * shear.ratio, 339 / (0.17 * 6), DESIGN, "mm"),
        Figure("Mu", moment / 1e6, 206.58, DESIGN, "kN·m/m"),
        Figure("As", required_steel(moment, 420, 28, 1000, 360), 1580, DESIGN, "mm²/m"),
    ]


def combined_footing():
    edge = column("E", 8 * INCH, 0, 0, 3000, Rect(16 * INCH, 24 * INCH))
    inner = column("I", 8 * INCH + 20 * FOOT, 0, 0, 3000, Rect(24 * INCH, 24 * INCH))
    analysis = given_loads({edge.start: {"D": [480 * KIP / 1.4]}, inner.start: {"D": [720 * KIP / 1.4]}})
    thin, thick = (
        loaded(
            standing(
                [edge, inner], pad((0, -4 * FOOT, 304 * INCH, 4 * FOOT), h * INCH, analysis.forces.supports, 3000 * PSI)
            ),
            analysis,
        )[0]
        for h in (36, 40)
    )
    at_edge, inside = (
        next(check for check in punching_shear(thin, 32.5 * INCH) if math.isclose(check.place[0], c.start[0]))
        for c in (edge, inner)
    )
    thickened, hogging = next(punching_shear(thick, 36.5 * INCH)), cuts(thick, 0).moments[TOP].max()
    steel = required_steel(2100 * KIP * FOOT, 60_000 * PSI, 3000 * PSI, 8 * FOOT, 36.5 * INCH)
    return [
        Figure("Inner Vu, h = 36 in", inside.inputs["Vu"][0] / KIP, 589, DESIGN, "kip"),
        Figure("Inner vu", inside.demand / PSI, 80.2, DESIGN, "psi"),
        Figure("Edge Vu", at_edge.inputs["Vu"][0] / KIP, 405.1, DESIGN, "kip"),
        Figure("Edge moment", abs(at_edge.inputs["Mx"][0]) / KIP / FOOT, 579, DESIGN, "kip·ft"),
        Figure("Edge vu, which fails", at_edge.demand / PSI, 192, DESIGN, "psi"),
        Figure("Edge φvc", at_edge.capacity / PSI, 164 * PUNCHING_CAP, DESIGN, "psi"),
        Figure("Edge vu, h = 40 in", thickened.demand / PSI, 157, DESIGN, "psi"),
        Figure("Hogging Mu, recalculated (printed 2100)", hogging / KIP / FOOT, 2112, DESIGN, "kip·ft"),
        Figure("As for the printed moment", steel / INCH**2, 13.4, DESIGN, "in²"),
    ]


def biaxial_punching():
    d, x, y = 8.5 * INCH, 44.5 * INCH / 2, 20.5 * INCH / 2
    ring = np.array([(-x, -y), (x, -y), (x, y), (-x, y), (-x, -y)])
    sides = np.stack([ring[:-1], ring[1:]], axis=1)
    perimeter, _, polar = punching.section_properties(sides, d)
    fractions = np.array([punching.shear_fraction(x, y), punching.shear_fraction(y, x)])
    moments = np.array([[156.39, 91.538]]) / fractions * KIP * INCH
    vu = 189.45 * KIP / (perimeter * d) + punching.moment_stresses(sides, d, moments).max()
    strength = strength_factors.SHEAR * punching.concrete_stress(
        4000 * PSI, d, perimeter, 3, punching.position_factor(4)
    )
    return [
        Figure.printed("γv, long side", fractions[0], "0.4955"),
        Figure.printed("γv, short side", fractions[1], "0.3115"),
        Figure.printed("J, long side", polar[0, 0] / INCH**4, "301922.3", "in⁴"),
        Figure.printed("J, short side", polar[1, 1] / INCH**4, "93782.8", "in⁴"),
        Figure.printed("vu", vu / PSI / 1000, "0.1930", "ksi"),
        Figure("φvc", strength / PSI / 1000, 0.158 * ONE_WAY, DESIGN, "ksi"),
    ]


def tie_beam():
    """300 × 300 with six No.5 bars, at f'c = 21 MPa."""
    steel = 6 * 199
    squash = 0.85 * 21 * (300 * 300 - steel) + 420 * steel
    return [
        Figure.printed("Strength in compression", columns.max_axial_strength(squash) / 1e3, "1017", "kN"),
        Figure.printed("Strength in tension", strength_factors.TENSION_CONTROLLED * 420 * steel / 1e3, "451", "kN"),
        Figure.printed("Tie force over Pu, Aa = 0.15", tie_beams.tie_force(0.15, 1.0), "0.0375"),
        Figure.printed("Hoop spacing", tie_beams.max_hoop_spacing(300, 300), "150", "mm"),
        Figure.printed("Span over depth", 1 / tie_beams.least_larger_side(1.0, "DMO"), "30"),
    ]


def bearing_capacity():
    friction = math.radians(22)
    factors = zip(("Nc", "Nq", "Nγ"), geotechnics.bearing_factors(friction), ("16.88", "7.82", "7.13"), strict=True)
    ultimate = geotechnics.ultimate_bearing(35.23e-3, friction, 20.1e-6, 1200, 1200, 2000)
    return [
        *(Figure.printed(*row) for row in factors),
        Figure.printed("qu, recalculated", ultimate * 1e3, "1832", "kPa"),
    ]


def laterally_loaded_pile():
    """600 mm by 25 m, in soil of 20,000 kN/m³, under 100 kN."""
    rigidity, springs, force = 21_500 * math.pi * 600**4 / 64, 12.0, 1e5
    beta, pile = (springs / (4 * rigidity)) ** 0.25, end_load_response(25_000, rigidity, springs)
    peak = math.exp(-math.pi / 4) * math.sin(math.pi / 4) / beta
    return [
        Figure("Deflection of a free head", force * pile.deflection[0, 0], force * 2 * beta / springs, 0.001, "mm"),
        Figure("Greatest moment", force * pile.moment[0].max() / 1e6, force * peak / 1e6, 0.002, "kN·m"),
        Figure("Moment at a fixed head", -force * pile.fixing_moment / 1e6, force / (2 * beta) / 1e6, 0.001, "kN·m"),
    ]


CASES = (
    Case(
        "Square footing", "StructurePoint, Reinforced Concrete Spread Footing, after Wight example 15-2", square_footing
    ),
    Case("Wall footing", "McCormac and Brown, Design of Reinforced Concrete, 9th edition, example 12.11", wall_footing),
    Case("Combined footing", "StructurePoint, Column Combined Footing, after Wight example 15-5", combined_footing),
    Case("Punching with moments about both axes", "CSI SAFE verification, RC-PN-001", biaxial_punching),
    Case("Tie beam of La Cruzada", "Patiño Ruiz, Universidad de Antioquia, 2025", tie_beam),
    Case("Bearing capacity", "Rojas Carranza and Patiño Gutiérrez, Universidad Cooperativa, 2018", bearing_capacity),
    Case("Laterally loaded pile", "Hetényi, Beams on Elastic Foundation, 1946, closed form", laterally_loaded_pile),
)
