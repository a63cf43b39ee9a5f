"""Seeded column sections, and the same sections in concreteproperties."""

import numpy as np
import shapely

from bimnsr.mechanics.interaction import ReinforcedSection, Steel
from bimnsr.model.sections import Circle, Ell, Rect, Tee, outline
from bimnsr.nsr10.materials import beta1


def random_section(seed):
    """A rectangle, a circle, an L and a T in turn, with 1 to 4 % of steel."""
    random = np.random.default_rng(seed)
    b, h = (random.integers(6, 15, 2) * 50.0).tolist()
    ring = outline((Rect(b, h), Circle(b), Ell(b + 300, h + 300, 300, 250), Tee(b + 300, h + 300, 250, 300))[seed % 4])
    concrete, count, fc = shapely.Polygon(ring), 2 * int(random.integers(4, 8)), float(random.choice([21, 28, 35, 49]))
    core = concrete.buffer(-65, join_style="mitre").exterior
    area = random.uniform(0.01, 0.04) * concrete.area / count
    places = (core.interpolate(i / count, normalized=True) for i in range(count))
    return ReinforcedSection(ring, tuple(Steel(p.x, p.y, area, 420.0) for p in places), fc, beta1(fc))


def normals_at(angles):
    """For neutral axes at these angles from y."""
    return np.column_stack([-np.sin(angles), np.cos(angles)])


def oracle_section(section):
    from concreteproperties import ConcreteSection, add_bar, material
    from concreteproperties import stress_strain_profile as profiles
    from sectionproperties.pre.geometry import Geometry

    block = profiles.RectangularStressBlock(section.fc, alpha=0.85, gamma=section.beta1, ultimate_strain=0.003)
    concrete = material.Concrete("concrete", 2.4e-6, profiles.ConcreteLinear(25e3), "grey", block, 3.0)
    steel = material.SteelBar("steel", 7.85e-6, profiles.SteelElasticPlastic(420.0, 200e3, 1.0), "black")
    geometry = Geometry(shapely.Polygon(section.outline), concrete)
    for bar in section.bars:
        geometry = add_bar(geometry, bar.area, steel, bar.y, bar.z, n=8)
    return ConcreteSection(geometry, moment_centroid=(0.0, 0.0))


def oracle_moment(oracle, angle, axial):
    result = oracle.ultimate_bending_capacity(theta=angle, n=axial)
    return np.array([result.m_y, result.m_x])
