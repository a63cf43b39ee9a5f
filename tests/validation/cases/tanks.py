"""Tanks"""

import math
from dataclasses import replace

import numpy as np
from numpy.polynomial import Legendre, Polynomial

from bimnsr.design.tanks.box import Box
from bimnsr.design.tanks.water import sloshing
from bimnsr.model.panels import X, Y, Z
from bimnsr.model.tanks import Thicknesses
from tests.earth_and_water_jobs import one_tank
from tests.validation.figures import Case, Figure

POISSON = 0.2


def housner():
    """With l half the length, h the depth, a = √3·l/h and b = √(5/2)·h/l:

    M0/M = tanh a / a at 3h/8; M1/M = (5/6)·tanh b / b at h·(1 − (cosh b − 1)/(b·sinh b)); ω² = (g/h)·b·tanh b.
    """
    figures = []
    for length, depth in ((2.8, 1.9), (10.0, 2.5)):
        tank, _ = one_tank(area=[[0.0, 0.0], [length + 0.2, 3.0]], water=depth, wall_thickness=20)
        water, name = sloshing(tank, X), f"{length:g} × {depth:g} m"
        a, b = math.sqrt(3) * length / 2 / depth, math.sqrt(2.5) * 2 * depth / length
        height = depth * (1 - (math.cosh(b) - 1) / (b * math.sinh(b)))
        period = 2 * math.pi / math.sqrt(9.8 / depth * b * math.tanh(b))
        figures += [
            Figure(f"{name}: impulsive share", water.impulsive / tank.water_weight, math.tanh(a) / a, 0.002),
            Figure(f"{name}: convective share", water.convective / tank.water_weight, 5 / 6 * math.tanh(b) / b, 0.002),
            Figure(f"{name}: impulsive height", water.impulsive_height / 1000, 3 * depth / 8, 0.002, "m"),
            Figure(f"{name}: convective height", water.convective_height / 1000, height, 0.002, "m"),
            Figure(f"{name}: convective period", water.convective_period, period, 0.002, "s"),
        ]
    return figures


def ritz_plate(width, free_top, terms=12):
    """The moments of a plate of unit height, fixed at its foot and sides, under a pressure that falls from 1 to 0."""
    u = Polynomial([0.0, 1.0])
    shapes = [Legendre.basis(n, domain=[0, 1]).convert(kind=Polynomial) for n in range(terms)]
    across = [(u * (1 - u)) ** 2 * shape for shape in shapes[::2]]
    up = [u**2 * (1 if free_top else (1 - u) ** 2) * shape for shape in shapes[:10]]
    points, weights = np.polynomial.legendre.leggauss(30)
    points, weights = (points + 1) / 2, weights / 2

    def values(family, order, at):
        return np.array([shape.deriv(order)(at) for shape in family]) / (width**order if family is across else 1)

    def term(first, second):
        """The integral of two derivatives, each given by its orders across and up."""
        pairs = zip((across, up), first, second, strict=True)
        return np.kron(*((values(f, i, points) * weights) @ values(f, j, points).T for f, i, j in pairs))

    xx, yy, xy = (2, 0), (0, 2), (1, 1)
    stiffness = term(xx, xx) + term(yy, yy) + POISSON * (term(xx, yy) + term(yy, xx)) + 2 * (1 - POISSON) * term(xy, xy)
    load = np.kron(values(across, 0, points) @ weights, values(up, 0, points) @ (weights * (1 - points)))
    amplitudes = np.linalg.solve(stiffness, load)

    def moments(x, y):
        level, upright = (np.kron(values(across, i, x), values(up, j, y)) @ amplitudes for i, j in (xx, yy))
        return abs(level + POISSON * upright), abs(upright + POISSON * level)

    return moments


def wall_moments():
    """A wall of a square tank, whose corners cannot turn, on a floor and under a lid that are far thicker than it.

    The pressure falls from p at the foot to nothing at the top. Moments are in thousandths of p·H².
    """
    figures = []
    for width, lid in ((1.0, 0.0), (2.0, 0.0), (1.5, 400.0)):
        tank, _ = one_tank(area=[[0.0, 0.0], [3.0 * width] * 2], lid=bool(lid))
        tank = replace(tank, thicknesses=Thicknesses(50.0, 400.0, lid), height=2800.0 - lid / 2)

        def water(face, at):
            return np.outer((face[0] != Z) * face[1] * (1 - (at[:, Z] - 200.0) / 3000.0), np.eye(3)[face[0]])

        box = Box(tank, None)
        moments = np.abs(box.resultants((X, 1), box.solve(box.loads(water)[:, None])).moments[0]) / 9000.0
        along, up = box.grids[X, 1].lines
        assert box.grids[X, 1].axes == (Y, Z)
        exact, middle, half = ritz_plate(width, not lid), len(along) // 2, len(up) // 2
        places = {"foot, vertical": (middle, 0, 1), "corner, horizontal": (0, half, 0)}
        places |= {"centre, horizontal": (middle, half, 0), "centre, vertical": (middle, half, 1)}
        for name, (i, j, way) in places.items():
            reference = 1000 * exact(along[i] / (3000.0 * width) + 0.5, (up[j] - 200.0) / 3000.0)[way]
            label = f"L/H = {width:g}, {'fixed' if lid else 'free'} top: {name}"
            figures.append(Figure(label, float(moments[i, j, way]), float(reference), 0.03))
    return figures


CASES = (
    Case("Impulsive and convective masses", "Housner's closed forms", housner),
    Case("Moments in a wall", "Kirchhoff's plate, solved in the test by a Ritz series", wall_moments),
)
