import numpy as np
import pytest

from bimnsr.mechanics.interaction import at_axial_loads
from bimnsr.mechanics.interaction_surface import failure_states, surface
from bimnsr.nsr10.strength_factors import flexure_and_axial
from tests.mechanics.oracle_sections import normals_at, oracle_moment, oracle_section, random_section


@pytest.mark.parametrize("seed", range(4))
def test_strength_agrees_with_concreteproperties(seed):
    pytest.importorskip("concreteproperties")
    section, random = random_section(seed), np.random.default_rng(seed)
    oracle, table = oracle_section(section), surface(section, failure_states(section))
    for angle, share in zip(
        random.uniform(-np.pi, np.pi, 2), (random.uniform(-0.05, 0.2), random.uniform(0.2, 0.6)), strict=True
    ):
        axial = share * section.squash_load
        expected = oracle_moment(oracle, angle, axial)
        exact = at_axial_loads(section, normals_at([angle]), [axial]).moment[0, 0]
        assert np.linalg.norm(exact - expected) <= 0.005 * np.linalg.norm(expected)
        assert table.strength(axial, expected) == pytest.approx(np.linalg.norm(expected), rel=0.005)


@pytest.mark.parametrize("seed", [0, 1, 4, 5, 8, 9])
def test_the_design_table_follows_the_exact_surface_on_the_safe_side(seed):
    section, random = random_section(seed), np.random.default_rng(seed)
    table = surface(section, failure_states(section), lambda strain: flexure_and_axial(strain, 420))
    loads = random.uniform(-0.5 * section.tensile_strength, 0.75 * section.squash_load, (40, 10))
    exact = at_axial_loads(section, normals_at(random.uniform(0, 2 * np.pi, 40)), loads)
    phi = flexure_and_axial(exact.strain, 420)
    ratios = table.strength(exact.axial * phi, exact.moment) / (np.linalg.norm(exact.moment, axis=-1) * phi)
    assert ratios.min() > 0.97
    assert ratios.max() < 1.005


def test_nothing_is_resisted_beyond_the_axial_strengths():
    section = random_section(0)
    table = surface(section, failure_states(section))
    beyond = [1.01 * section.squash_load, -1.01 * section.tensile_strength]
    assert table.strength(beyond, [1.0, 1.0]) == pytest.approx([0, 0], abs=1e4)
