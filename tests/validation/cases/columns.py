"""Columns"""

import math

import numpy as np

from bimnsr.design.columns.capacity import capacity_of
from bimnsr.design.columns.shear import ShearCase
from bimnsr.mechanics.interaction import ReinforcedSection, Steel, at_axial_loads, at_depths
from bimnsr.model.sections import Circle, Rect, outline
from bimnsr.nsr10 import columns, confinement, joints, shear, slenderness
from bimnsr.nsr10.strength_factors import flexure_and_axial
from tests.validation.figures import Case, Figure

INCH, KIP, KSI = 25.4, 4448.222, 6.894757
KIP_FOOT = 12 * KIP * INCH
TONNE = 9806.65
DESIGN = 0.005  # the examples take Es = 29,000 ksi, and print three or four digits
YIELD_STRAIN = 60 / 29_000
# The source deducts a bar only once its centre is in the block. At one point 43 % of two bars is in, and no centre.
HALF_IN_BLOCK = 0.65 * 0.85 * 4.5 * 2 * 1.56 * 0.43
ALONG_Y, ALONG_Z = [[1.0, 0.0]], [[0.0, 1.0]]


def section(shape, bars, fc, beta1, fy=60.0):
    """From inches and ksi."""
    steel = tuple(Steel(y * INCH, z * INCH, area * INCH**2, fy * KSI) for y, z, area in bars)
    return ReinforcedSection(outline(shape), steel, fc * KSI, beta1)


def control_points(column, normal, depth_to_bars, references, phi):
    """With the extreme bars unstressed, at half their yield stress, and yielding."""
    figures = []
    for label, share, (axial, moment) in zip(("fs = 0", "fs = fy/2", "balanced"), (0, 0.5, 1), references, strict=True):
        state = at_depths(column, normal, [depth_to_bars * INCH * 0.003 / (0.003 + share * YIELD_STRAIN)])
        figures.append(Figure(f"P, {label}", phi * state.axial.item() / KIP, axial, DESIGN, "kip"))
        figures.append(Figure(f"M, {label}", phi * np.linalg.norm(state.moment) / KIP_FOOT, moment, DESIGN, "kip·ft"))
    return figures


def square_column():
    column = section(
        Rect(16 * INCH, 16 * INCH), [(y, z, 1.0) for y in (-5.5, -2, 2, 5.5) for z in (-5.5, 5.5)], 5, 0.80
    )
    ductile, bending = at_depths(column, ALONG_Z, [13.5 * INCH * 3 / 8]), at_axial_loads(column, ALONG_Z, [0.0])
    return [
        Figure("Po", column.squash_load / KIP, 1534, DESIGN, "kip"),
        *control_points(column, ALONG_Z, 13.5, [(957.4, 261.33), (649.1, 338.54), (416.8, 385.81)], 1.0),
        Figure("P, εt = 0.005", ductile.axial.item() / KIP, 195, DESIGN, "kip"),
        Figure("M, εt = 0.005", ductile.moment[0, 0, 1] / KIP_FOOT, 320, DESIGN, "kip·ft"),
        Figure("φ, εt = 0.005", flexure_and_axial(ductile.strain, 60 * KSI).item(), 0.90, DESIGN),
        Figure("M, pure bending", bending.moment[0, 0, 1] / KIP_FOOT, 237.73, DESIGN, "kip·ft"),
        Figure("Pure tension", column.tensile_strength / KIP, 480, DESIGN, "kip"),
        Figure(
            "φPn,max, ACI's times 0.75/0.80",
            columns.max_axial_strength(column.squash_load) / KIP,
            798 * 0.75 / 0.80,
            DESIGN,
            "kip",
        ),
    ]


def circular_column():
    bars = [(7.36 * math.cos(i * math.pi / 4), 7.36 * math.sin(i * math.pi / 4), 1.27) for i in range(8)]
    column = section(Circle(20 * INCH), bars, 5, 0.80)
    cap = columns.max_axial_strength(column.squash_load, spiral=True)
    return [
        *control_points(column, ALONG_Z, 17.36, [(984.5, 208.16), (642.2, 281.43), (389.2, 305.80)], 0.75),
        Figure("φPo", 0.75 * column.squash_load / KIP, 1426.2, DESIGN, "kip"),
        Figure("φPn,max, ACI's times 0.80/0.85", cap / KIP, 1212.3 * 0.80 / 0.85, DESIGN, "kip"),
    ]


def slender_column():
    bars = [(y, z, 1.56) for y in (-4.29, 0, 4.29) for z in (-7.29, 7.29)]
    column, pu, figures = section(Rect(14 * INCH, 20 * INCH), bars, 4.5, 0.825), 115 * KIP, []
    axes = (
        (
            "strong",
            ALONG_Z,
            14,
            20,
            279.0,
            (2919.31, 1.055, 294.47),
            [(667.4, 222.47), (448.8, 303.75), (282.2, 356.20)],
        ),
        # 15 mm in place of 0.6 in takes 0.9 % off the least moment.
        (
            "weak",
            ALONG_Y,
            20,
            14,
            0.0,
            (924.39, 1.199, 11.72 * 0.9907),
            [(636.4, 131.15), (424.6 - HALF_IN_BLOCK, 163.20), (241.1, 175.16)],
        ),
    )
    for name, normal, width, depth, moment, (pc, delta, mc), points in axes:
        steel = sum(area * np.dot(normal[0], (y, z)) ** 2 for y, z, area in bars)
        stiffness = (0.2 * 3823.68 * width * depth**3 / 12 + 29_000 * steel) * KIP * INCH**2
        critical = slenderness.critical_load(stiffness, 270 * INCH)
        magnifier = float(slenderness.braced_magnifier(slenderness.moment_gradient(1.0), pu, critical))
        design = magnifier * max(moment * KIP_FOOT, slenderness.minimum_moment(pu, depth * INCH))
        found = [
            Figure("Pc", critical / KIP, pc, DESIGN, "kip"),
            Figure("δ", magnifier, delta, DESIGN),
            Figure("Mc", design / KIP_FOOT, mc, DESIGN, "kip·ft"),
            *control_points(column, normal, depth - 2.71, points, 0.65),
        ]
        figures += [Figure(f"{f.label}, {name} axis", f.ours, f.reference, f.tolerance, f.unit) for f in found]
    return figures


def strong_column():
    beams = [section(Rect(14 * INCH, 20 * INCH), [(0, -7.5, area)], 4, 0.85) for area in (4.00, 1.57)]
    first, second = (at_axial_loads(beam, ALONG_Z, [0.0]).moment[0, 0, 1] / (KIP * INCH) for beam in beams)
    return [
        Figure("Mn of the first beam", first, 3595, DESIGN, "kip·in"),
        Figure("Mn of the second beam", second, 1555, DESIGN, "kip·in"),
        Figure("1.2·ΣMnb", joints.STRONG_COLUMN * (first + second), 6180, DESIGN, "kip·in"),
    ]


def school_column():
    lines = np.linspace(-157.5, 157.5, 4)
    bars = tuple(Steel(y, z, 199, 420) for y in lines for z in lines if 157.5 in (abs(y), abs(z)))
    ratio = capacity_of(Rect(450, 450), 21, 420, bars).ratios(np.array([27.18, 13.81e3, 0.78e3]) * TONNE)
    case = ShearCase(0, "", 0, 0.0, 0.0, 378e3, 450 * 450, 21, 450, 390)
    vn = case.concrete(at_end=False) + shear.steel_shear(142, 420, 390, 240)
    return [
        Figure("Carries its worst load (1 = yes)", float(ratio <= 1), 1.0, 0.0),
        Figure("ℓo", confinement.end_length("DMO", 2625, 450), 500, 0.0, "mm"),
        Figure("φVn", case.phi(vn) * vn / 1e3, 189, DESIGN, "kN"),
        Figure(
            "Ash at 120 mm, recalculated",
            confinement.rectilinear_ratio("DMO", 450**2, 370**2, 21, 420) * 120 * 370,
            213,
            DESIGN,
            "mm²",
        ),
    ]


CASES = (
    Case("Square tied column", "StructurePoint, Interaction Diagram: Tied Reinforced Concrete Column", square_column),
    Case(
        "Circular spiral column",
        "StructurePoint, Interaction Diagram: Circular Spiral Reinforced Concrete Column",
        circular_column,
    ),
    Case("Slender braced column", "StructurePoint, Slenderness Effects Using spColumn, example 1", slender_column),
    Case(
        "Strong column, weak beam",
        "McCormac and Brown, Design of Reinforced Concrete, 9th edition, example D.3",
        strong_column,
    ),
    Case("Column A-2 of the La Cruzada school", "Patiño Ruiz, Universidad de Antioquia, 2025", school_column),
)
