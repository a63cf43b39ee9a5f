"""Biaxial strength of seeded sections against concreteproperties: the greatest difference.

Run from the repository's root: python -m scripts.column_strength_accuracy [SECTIONS]
"""

import sys

import numpy as np
from threadpoolctl import threadpool_limits

from bimnsr.mechanics.interaction import at_axial_loads
from bimnsr.mechanics.interaction_surface import failure_states, surface
from tests.mechanics.oracle_sections import normals_at, oracle_moment, oracle_section, random_section

ANGLES = np.linspace(-np.pi, np.pi, 12, endpoint=False) + 0.1
SHARES = np.linspace(-0.05, 0.65, 8)


def compare(seed):
    section = random_section(seed)
    oracle, loads = oracle_section(section), SHARES * section.squash_load
    expected = np.array([[oracle_moment(oracle, angle, load) for load in loads] for angle in ANGLES])
    exact = at_axial_loads(section, normals_at(ANGLES), loads).moment
    read = surface(section, failure_states(section)).strength(loads, expected)
    size = np.linalg.norm(expected, axis=-1)
    return (np.linalg.norm(exact - expected, axis=-1) / size).max(), np.abs(read / size - 1).max()


if __name__ == "__main__":
    with threadpool_limits(1):
        rows = np.array([compare(seed) for seed in range(int(sys.argv[1]) if sys.argv[1:] else 8)])
    print(f"{len(rows)} sections, {len(ANGLES) * len(SHARES)} points each")
    print(f"The solver is within {rows[:, 0].max():.3%}, and the table within {rows[:, 1].max():.3%}")
