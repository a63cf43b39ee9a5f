"""Beams: flexure, shear, torsion, deflection and development length."""

import math

import numpy as np

from bimnsr.mechanics import beam_section
from bimnsr.nsr10 import deflection, development, flexure, seismic_beams, shear, tie_beams, torsion
from bimnsr.nsr10.columns import max_axial_strength
from bimnsr.nsr10.materials import beta1
from tests.validation.figures import Case, Figure

INCH, KIP, KSI = 25.4, 4448.222, 6.894757
KIP_FOOT = 12 * KIP * INCH
DESIGN = 0.005
MCCORMAC = "McCormac and Brown, Design of Reinforced Concrete, 9th edition"

# What the rounded constants of the metric code make of each inch-pound result.
ROOT_PSI = math.sqrt(1000 / KSI) * KSI / 1000
METRIC_VC, METRIC_CAP, METRIC_MINIMUM = 0.17 / (2 * ROOT_PSI), 0.66 / (8 * ROOT_PSI), 1.4 / (0.2 * KSI)
METRIC_RUPTURE, METRIC_LD = 0.62 / (7.5 * ROOT_PSI), ROOT_PSI / 1.1 / (3 / 40)


def near(label, ours, reference, unit=""):
    return Figure(label, float(ours), reference, DESIGN, unit)


def rectangle(b, h, fc, block=None):
    return beam_section.Rectangles(*np.array([[b], [h], [fc], [block or beta1(fc)]], dtype=float))


def bending(section, area, d, fy):
    return beam_section.singly_reinforced(section, np.array([area]), np.array([d]), np.array([fy]))


def steel_for(section, moment, d, fy):
    """The area whose 0.9·Mn is `moment`, and the depth of its neutral axis."""
    low, high = 0.0, 0.05 * section.b[0] * d
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if 0.9 * bending(section, middle, d, fy).moment[0] < moment else (low, middle)
    return high, bending(section, high, d, fy).c[0]


def flexure_and_shear():
    """Inch-pound results are converted by the known ratio of the metric code's rounded constants."""
    b, d, fc, fy = 10 * INCH, 13.5 * INCH, 4 * KSI, 60 * KSI
    area, c = steel_for(rectangle(b, 16 * INCH, fc), 1460.4 * KIP * INCH, d, fy)
    vc = 0.75 * shear.concrete_shear(fc, b, d) / METRIC_VC
    stirrups = (37.727 * KIP - vc) / 0.75 / shear.steel_shear(1.0, fy, d, 1.0)
    return [
        near("a", 0.85 * c / INCH, 4.183, "in"),
        near("As", area / INCH**2, 2.37, "in²"),
        near("As,min", flexure.min_steel_ratio(fc, fy) * b * d / METRIC_MINIMUM / INCH**2, 0.450, "in²"),
        near("φVc", vc / KIP, 12.807, "kip"),
        near("φVs,max", 0.75 * shear.max_steel_shear(fc, b, d) / METRIC_CAP / KIP, 51.229, "kip"),
        Figure.printed("Av/s", stirrups / INCH, "0.041", "in²/in"),
        Figure.printed("Av,min/s", shear.min_stirrup_area_per_length(fc, b, fy) / METRIC_MINIMUM / INCH, "0.0083"),
    ]


def simple_span():
    b, h, d, fc, fy, ec = 12 * INCH, 20 * INCH, 17.56 * INCH, 4.35 * KSI, 60 * KSI, 3998.5 * KSI
    section = rectangle(b, h, fc)
    area, c = steel_for(section, 201.88 * KIP_FOOT, d, fy)
    vc = shear.concrete_shear(fc, b, d) / METRIC_VC
    ig, span = b * h**3 / 12, 300 * INCH
    mcr = deflection.cracking_moment(fc, ig, h / 2) / METRIC_RUPTURE
    icr = beam_section.cracked_inertia(b, ec, 3 * INCH**2, d)
    moments = [load * KIP / (12 * INCH) * span**2 / 8 for load in (0.82, 1.82)]
    inertias = [deflection.effective_inertia(moment, mcr, ig, icr) for moment in moments]
    dead, total = (5 * m * span**2 / (48 * ec * ie) / INCH for m, ie in zip(moments, inertias, strict=True))
    return [
        near("a", section.beta1[0] * c / INCH, 3.88, "in"),
        near("As", area / INCH**2, 2.872, "in²"),
        near("φVc", 0.75 * vc / KIP, 20.85, "kip"),
        near("Greatest spacing", shear.max_stirrup_spacing(fc, b, d, 10.23 * KIP) / INCH, 8.78, "in"),
        near("φVn", 0.75 * (vc + shear.steel_shear(0.22 * INCH**2, fy, d, 8.3 * INCH)) / KIP, 41.79, "kip"),
        near("Mcr", mcr / KIP_FOOT, 32.98, "kip·ft"),
        near("Icr", icr / INCH**4, 3759, "in⁴"),
        near("Ie under D", inertias[0] / INCH**4, 4337, "in⁴"),
        near("Ie under D + L", inertias[1] / INCH**4, 3812, "in⁴"),
        near("Deflection under D", dead, 0.416, "in"),
        near("Deflection under L", total - dead, 0.634, "in"),
    ]


def compression_steel():
    """The published areas give back the published moment and neutral axis."""
    section, fy = rectangle(14 * INCH, 29 * INCH, 5 * KSI, 0.80), 60 * KSI
    areas, depths = np.array([[9.42], [1.81]]) * INCH**2, np.array([[26.0], [3.0]]) * INCH
    both = beam_section.layered(section, areas, depths, np.full((2, 1), fy))
    return [
        near(
            "Mn, singly reinforced limit", bending(section, 7.74 * INCH**2, 26 * INCH, fy).moment[0] / KIP_FOOT, 854.72
        ),
        near("c", both.c[0] / INCH, 9.75, "in"),
        near("φMn", 0.9 * both.moment[0] / KIP_FOOT, 943.2, "kip·ft"),
    ]


def t_beam():
    """The block lies within the flange, so the section is a rectangle of the flange's width."""
    section = rectangle(1200, 620, 35)
    result = bending(section, 3060, 550, 420)
    return [
        near("a", section.beta1[0] * result.c[0], 36, "mm"),
        near("φMn", 0.9 * result.moment[0] / 1e6, 615.3, "kN·m"),
        near("Least ratio", flexure.min_steel_ratio(35, 420), 0.00352),
    ]


def stirrups():
    """The book's √f'c/6 is 0.17√f'c in NSR-10."""
    vc = 0.75 * shear.concrete_shear(21, 400, 750) / (0.17 * 6)
    vs = (274.95e3 - vc) / 0.75
    return [
        near("φVc", vc / 1e3, 171.85, "kN"),
        near("Spacing", shear.steel_shear(142, 420, 750, 1.0) / vs, 325, "mm"),
        near("Greatest spacing", shear.max_stirrup_spacing(21, 400, 750, vs), 375, "mm"),
    ]


def torsion_with_shear():
    """The book computes with 1/12 and 1/6 where the code writes 0.083 and 0.17."""
    x, y = 350 - 80 - 12.7, 650 - 80 - 12.7
    aoh, ph = x * y, 2 * (x + y)
    at = torsion.stirrup_area_per_length(30e6, aoh, 420)
    vc = shear.concrete_shear(28, 350, 584.6) / (0.17 * 6)
    av = (190e3 / 0.75 - vc) / shear.steel_shear(1.0, 420, 584.6, 1.0)
    return [
        near("Threshold", torsion.threshold(28, 350, 650) / (0.083 * 12) / 1e6, 8.56, "kN·m"),
        near("At/s", at, 0.391, "mm²/mm"),
        near("Av/s", av, 0.297, "mm²/mm"),
        near("Spacing by strength", 2 * 129 / (av + 2 * at), 239, "mm"),
        near("Spacing by ph/8", torsion.max_stirrup_spacing(ph), 204, "mm"),
        near("Aℓ", torsion.longitudinal_force(at, ph, 420) / 420, 637, "mm²"),
    ]


def development_lengths():
    """The book's 9/10 is 1/1.1 in equation C.12-1."""
    ktr = development.transverse_index(0.22 * INCH**2, 8 * INCH, 3)
    plain, tied = (development.tension_length(INCH, 60 * KSI, 3 * KSI, 1.5 * INCH, k) / INCH for k in (0.0, ktr))
    coated = development.tension_length(25.4, 420, 21, 40, coating=1.5) / 25.4
    return [
        Figure.printed("ℓd / db, Ktr = 0", plain / METRIC_LD, "55"),
        near("Ktr", ktr / INCH, 0.367, "in"),
        Figure.printed("ℓd / db with Ktr", tied / METRIC_LD, "44"),
        near("ℓd / db, coated", coated * 0.9 * 1.1, 78.6),
    ]


def school_beams():
    section, vc = rectangle(400, 450, 21), shear.concrete_shear(21, 400, 390)
    moments = ((108, 778), (160, 1193), (63, 442))
    squash = 0.85 * 21 * (300**2 - 6 * 199) + 6 * 199 * 420
    return [
        *(near(f"As for {mu} kN·m", steel_for(section, mu * 1e6, 390, 420)[0], area, "mm²") for mu, area in moments),
        near("As,min", flexure.min_steel_ratio(21, 420) * 400 * 390, 520, "mm²"),
        near("φVn at 90 mm", 0.75 * (vc + shear.steel_shear(142, 420, 390, 90)) / 1e3, 285, "kN"),
        near("φVn at 180 mm", 0.75 * (vc + shear.steel_shear(142, 420, 390, 180)) / 1e3, 188, "kN"),
        near("Hoop spacing", seismic_beams.hinge_spacing("DMO", 390, 15.9, 9.5) // 10 * 10, 90, "mm"),
        near("Tie beam in compression", max_axial_strength(squash) / 1e3, 1017, "kN"),
        near("Tie beam's hoops", tie_beams.max_hoop_spacing(300, 300), 150, "mm"),
    ]


CASES = (
    Case("Flexure and shear", "CSI ETABS verification, concrete frame ACI 318-14 example 001", flexure_and_shear),
    Case("Simple span", "StructurePoint, Simply Supported Reinforced Concrete Beam Analysis and Design", simple_span),
    Case("Compression steel", "StructurePoint, Doubly Reinforced Concrete Beam Design", compression_steel),
    Case("T-beam", f"{MCCORMAC}, example 5.11", t_beam),
    Case("Stirrups", f"{MCCORMAC}, example 8.8", stirrups),
    Case("Torsion with shear", f"{MCCORMAC}, example 15.2", torsion_with_shear),
    Case("Development length", f"{MCCORMAC}, examples 7.2 and 7.10", development_lengths),
    Case("Beams of the school at La Cruzada", "Patiño Ruiz, Universidad de Antioquia, 2025", school_beams),
)
