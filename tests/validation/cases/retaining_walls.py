"""Retaining walls"""

import math
from dataclasses import replace

import numpy as np

from bimnsr.design.retaining import Loaded
from bimnsr.model.retaining import Profile
from bimnsr.model.units import KN_M_PER_M, KPA, M
from bimnsr.nsr10 import earth_pressure
from tests.earth_and_water_jobs import one_wall
from tests.validation.figures import Case, Figure


def coulomb_and_rankine():
    """With no earthquake. Coulomb: cos²φ / (cos δ·(1 + √(sin(φ + δ)·sin(φ − β) / (cos δ·cos β)))²).

    Rankine, with δ = β: cos β·(cos β − r) / (cos β + r), where r = √(cos²β − cos²φ); and Kp = tan²(45° + φ/2).
    """
    figures = []
    for degrees in ((30, 0, 20), (35, 15, 23)):
        phi, beta, delta = map(math.radians, degrees)
        root = math.sqrt(math.sin(phi + delta) * math.sin(phi - beta) / (math.cos(delta) * math.cos(beta)))
        coulomb = math.cos(phi) ** 2 / (math.cos(delta) * (1 + root) ** 2)
        label = "Coulomb, φ = {}°, β = {}°, δ = {}°".format(*degrees)
        figures.append(Figure(label, earth_pressure.active(phi, beta, delta), coulomb, 1e-9))
    for degrees in ((30, 0), (34, 20)):
        phi, beta = map(math.radians, degrees)
        r = math.sqrt(math.cos(beta) ** 2 - math.cos(phi) ** 2)
        rankine = math.cos(beta) * (math.cos(beta) - r) / (math.cos(beta) + r)
        label = "Rankine, φ = {}°, β = {}°".format(*degrees)
        figures.append(Figure(label, earth_pressure.active(phi, beta, beta), rankine, 1e-9))
    return [*figures, Figure("Rankine, passive, φ = 30°", earth_pressure.passive(math.radians(30)), 3.0, 1e-9)]


def wedge_coefficients(phi, beta, delta, kh):
    """2P/(γH²) of each plane wedge, from its weight, its inertia towards the wall, the wall's force and the soil's."""
    planes = np.linspace(beta, math.pi / 2, 20_001)[1:-1]
    weights = 1 / (np.tan(planes) - math.tan(beta))
    slip = planes - phi
    return weights * (np.sin(slip) + kh * np.cos(slip)) / np.cos(slip - delta), np.cos(slip - delta) > 0


def trial_wedges():
    """The greatest thrust, or the least resistance, among 20,000 plane wedges held in equilibrium."""
    figures = []
    for *degrees, kh in ((30, 0, 0, 0.2), (35, 10, 10, 0.3), (32, 0, 21, 0.45), (38, 20, 20, 0.15)):
        angles = [math.radians(each) for each in degrees]
        thrusts, possible = wedge_coefficients(*angles, kh)
        label = "KAE, φ = {}°, β = {}°, δ = {}°, kh = {}".format(*degrees, kh)
        figures.append(Figure(label, earth_pressure.active(*angles, kh), thrusts[possible].max(), 1e-5))
    phi = math.radians(32)
    resistances, possible = wedge_coefficients(-phi, 0.0, 0.0, -0.25)
    return [
        *figures,
        Figure("KPE, φ = 32°, kh = 0.25", earth_pressure.passive(phi, 0.25), resistances[possible].min(), 1e-5),
    ]


def cantilever():
    """3.00 m of earth over a base 1.00 m deep; stem 0.30, base 0.40, toe 0.90, heel 1.80 m; γ 18, φ 30°, q 12 kPa.

    Ka = 1/3. Ph = 18·4²/6 + 12·4/3 = 48 + 16 = 64 kN/m; Mv = 48·4/3 + 16·2 = 96 kN·m/m.
    Weights about the toe: base 28.22 at 1.50, stem 25.40 at 1.05, earth 116.64 at 2.10: V = 170.27, Mr = 313.95.
    e = 1.50 − (313.95 − 96)/170.27 = 0.220 m. With the surcharge, 21.60 at 2.10, and earth on the toe, 9.72 at 0.45:
    V = 201.59, Mr = 363.69, e = 0.1721 m, and q = 201.59/3·(1 + 6·0.1721/3) = 90.33 kPa.
    Stem, 3.60 m: Mu = 1.6·(18·3.6³/18 + 12·3.6²/6) = 116.12 kN·m/m; Vu = 1.6·(38.88 + 14.40) = 85.25 kN/m.
    Toe, laden: the pressure falls to 76.45 at the stem, less 20.21 of weights:
    Mu = 1.6·0.9²·((2·90.33 + 76.45)/6 − 20.21/2) = 42.44 kN·m/m.
    """
    wall, settings = one_wall(earth={"weight": 18, "friction_angle": 30, "surcharge": 12})
    loaded = Loaded(replace(wall, profile=Profile(300.0, 400.0, 900.0, 1800.0)), settings)
    checks = {}
    for check in loaded.stability():
        checks.setdefault(check.id.partition(".")[2], []).append(check)
    stem, toe = loaded.forces.stem.effects, loaded.forces.toe.effects
    return [
        Figure.printed("1.6·Ph", checks["sliding"][0].demand, "102.4", "kN/m"),
        Figure.printed("μ·V, with μ = 0.5", checks["sliding"][0].capacity, "85.13", "kN/m"),
        Figure.printed("3·Mv", KN_M_PER_M.of(checks["overturning"][0].demand), "288.0", "kN·m/m"),
        Figure.printed("Mr", KN_M_PER_M.of(checks["overturning"][0].capacity), "313.95", "kN·m/m"),
        Figure.printed("e", M.of(checks["eccentricity"][0].demand), "0.220", "m"),
        Figure.printed("Peak pressure", KPA.of(checks["bearing"][1].demand), "90.33", "kPa"),
        Figure.printed("Mu of the stem", KN_M_PER_M.of(stem.moments[1, 0, 0]), "116.12", "kN·m/m"),
        Figure.printed("Vu of the stem", stem.shear[0, 0], "85.25", "kN/m"),
        Figure.printed("Mu of the toe", KN_M_PER_M.of(toe.moments[0, 2, 0]), "42.44", "kN·m/m"),
    ]


def basement():
    """Between a floor at the ground and the underside of its foot, 4.00 m below. γ = 18, φ = 30°, kh = 0.20.

    Ko = 0.5, so p = 36 kPa at the foot. R = 36·4/6 = 24 kN/m at the floor and 48 at the foot.
    Mu = 1.6·36·4²/(9·√3) = 59.12 kN·m/m. KAE = 0.4733, so ΔP = (0.4733 − 0.3333)·18·4²/2 = 20.15 kN/m at 0.6·H;
    with the inertia of a stem of 0.25 m, 0.2·5.88·4 = 4.70, the floor takes 0.6·20.15 + 4.70/2 = 14.44 kN/m more.
    """
    earth = {"weight": 18, "friction_angle": 30, "surcharge": 0, "pressure": "at_rest", "kh": 0.2}
    wall, settings = one_wall(earth=earth)
    forces = Loaded(replace(wall, profile=Profile(250.0), props=(3000.0,)), settings).forces
    return [
        Figure.printed("Reaction at the foot", forces.static[0], "48.0", "kN/m"),
        Figure.printed("Reaction at the floor", forces.static[1], "24.0", "kN/m"),
        Figure.printed("Mu", KN_M_PER_M.of(forces.stem.effects.moments[0, 0].max()), "59.12", "kN·m/m"),
        Figure.printed("Seismic reaction at the floor", forces.seismic[1], "14.44", "kN/m"),
    ]


CASES = (
    Case("Mononobe-Okabe with no earthquake", "The closed forms of Coulomb and of Rankine", coulomb_and_rankine),
    Case("Mononobe-Okabe against trial wedges", "A search in the test", trial_wedges),
    Case("A cantilever wall", "Hand calculation, shown in the test", cantilever),
    Case("A basement wall", "Hand calculation, shown in the test", basement),
)
