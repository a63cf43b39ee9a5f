"""Design strengths of one bar glued into cracked concrete, as a post-installed anchor of Apéndice C-D.

The appendix does not cover adhesives, so `BOND` is a requirement on the product. `edge` is the distance to the nearest
edge, `spacing` that to the nearest other anchor, and `depth` the thickness of the concrete.
"""

import math

BOND = 7.0  # MPa, characteristic, in cracked concrete
SEISMIC = 0.75  # C-D.3.3.3
PHI_STEEL_TENSION, PHI_STEEL_SHEAR = 0.75, 0.65  # C-D.4.4
PHI_CONCRETE_TENSION, PHI_CONCRETE_SHEAR = 0.55, 0.70  # category 2, condition B
PHI_BENDING = 0.90
TENSILE_OVER_YIELD = 1.25  # C.3.5.3
BESIDE = 0.99  # an edge nearer than this share of the one ahead is another edge, at the side
LARGEST_FC = 55.0  # C-D.3.5


def breakout(embedment: float, fc: float, edge: float, spacing: float) -> float:
    """Ncb (C-D-4, C-D-7 and C-D-11), near one edge."""
    reach = 1.5 * embedment
    near = min(edge / reach, 1.0)
    area = (1 + near) / 2 * min(spacing / (2 * reach), 1.0)
    return area * (0.7 + 0.3 * near) * 7 * math.sqrt(min(fc, LARGEST_FC)) * embedment**1.5


def tension_strength(
    db: float, area: float, fy: float, embedment: float, fc: float, edge: float, spacing: float
) -> float:
    """The least of the steel (C-D-3), the cone and the bond."""
    concrete = min(breakout(embedment, fc, edge, spacing), BOND * math.pi * db * embedment)
    return min(PHI_STEEL_TENSION * area * TENSILE_OVER_YIELD * fy, SEISMIC * PHI_CONCRETE_TENSION * concrete)


def edge_breakout(db: float, embedment: float, fc: float, edge: float, spacing: float, depth: float) -> float:
    """Vcb towards the edge (C-D.6.2). A far edge counts as the nearest that the depth and the spacing leave whole."""
    c1 = min(edge, max(depth / 1.5, spacing / 3))
    basic = 0.6 * min(embedment / db, 8.0) ** 0.2 * math.sqrt(db * min(fc, LARGEST_FC)) * c1**1.5
    return basic * math.sqrt(min(depth / (1.5 * c1), 1.0)) * min(spacing / (3 * c1), 1.0)


def shear_strengths(
    db: float,
    area: float,
    fy: float,
    embedment: float,
    fc: float,
    edges: tuple[float, float],
    spacing: float,
    depth: float,
) -> tuple[float, float, float]:
    """Of the steel (C-D.6.1), of the edges (C-D.6.2) and against pryout (C-D.6.3).

    `edges` are the nearest, and that towards which the load pushes. One that runs along the load is twice as strong.
    """
    (edge, ahead), concrete = edges, SEISMIC * PHI_CONCRETE_SHEAR
    width = min(spacing, 2 * edge) if edge < BESIDE * ahead else spacing
    towards = edge_breakout(db, embedment, fc, ahead, width, depth)
    return (
        PHI_STEEL_SHEAR * 0.6 * area * TENSILE_OVER_YIELD * fy,
        concrete * min(towards, 2 * edge_breakout(db, embedment, fc, edge, spacing, depth)),
        concrete * (2.0 if embedment >= 65 else 1.0) * breakout(embedment, fc, edge, spacing),
    )


def combined(tension_ratio: float, shear_ratio: float) -> float:
    """The share of its strength that an anchor uses (C-D.7)."""
    both = (tension_ratio + shear_ratio) / 1.2 if min(tension_ratio, shear_ratio) > 0.2 else 0.0
    return max(tension_ratio, shear_ratio, both)


def dowel_strength(db: float, fy: float, joint: float) -> float:
    """The shear that bends a dowel across an open `joint`, fixed half a diameter inside the concrete."""
    return PHI_BENDING * fy * db**3 / 6 / (joint + db / 2)
