"""Estimates of bearing capacity and settlement, and their limits (H.4). They do not replace the soil study."""

import math

BEARING_SAFETY_FACTOR = 3.0  # Table H.4.7-1, dead and normal live load
SETTLEMENT_DETACHED = 300.0  # H.4.9.2
SETTLEMENT_BETWEEN_NEIGHBOURS = 150.0
SPAN_OVER_DIFFERENTIAL_SETTLEMENT = 300.0  # Table H.4.9-1, concrete frames
RIGID_OVER_FLEXIBLE_SETTLEMENT = 0.93


def bearing_factors(friction: float) -> tuple[float, float, float]:
    """Nc, Nq and Nγ of Prandtl, Reissner and Vesić, a plasticity method as H.4.2.1 asks."""
    tangent = math.tan(friction)
    nq = math.exp(math.pi * tangent) * math.tan(math.pi / 4 + friction / 2) ** 2
    return ((nq - 1) / tangent if friction > 1e-6 else math.pi + 2), nq, 2 * (nq + 1) * tangent


def ultimate_bearing(
    cohesion: float, friction: float, weight: float, width: float, length: float, depth: float
) -> float:
    """The general equation for a centred vertical load (H.4.2.1), with De Beer's shape and Hansen's depth factors."""
    nc, nq, n_weight = bearing_factors(friction)
    tangent, shape = math.tan(friction), width / length
    embedment = depth / width if depth <= width else math.atan(depth / width)
    depth_q = 1 + 2 * tangent * (1 - math.sin(friction)) ** 2 * embedment
    depth_c = depth_q - (1 - depth_q) / (nc * tangent) if friction > 1e-6 else 1 + 0.4 * embedment
    return (
        cohesion * nc * (1 + shape * nq / nc) * depth_c
        + weight * depth * nq * (1 + shape * tangent) * depth_q
        + 0.5 * weight * width * n_weight * (1 - 0.4 * shape)
    )


def elastic_settlement(pressure: float, width: float, length: float, modulus: float, poisson: float) -> float:
    """Of a rigid rectangle on an elastic half-space (H.4.2.2), from Schleicher's at the centre of a flexible one."""
    ratio = length / width
    influence = 2 / math.pi * (math.asinh(ratio) + ratio * math.asinh(1 / ratio))
    return RIGID_OVER_FLEXIBLE_SETTLEMENT * influence * pressure * width * (1 - poisson**2) / modulus


def subgrade_from_bearing(allowable: float) -> float:
    """Bowles's estimate for H.4.2.2: the ultimate pressure is reached at a settlement of 25 mm."""
    return BEARING_SAFETY_FACTOR * allowable / 25.0


def pile_settlement(load: float, diameter: float, length: float, modulus: float) -> float:
    """Of the head under its working load: a hundredth of the diameter, and the shaft's shortening (Vesić, 1970)."""
    return diameter / 100 + load * length / (modulus * math.pi * diameter**2 / 4)
