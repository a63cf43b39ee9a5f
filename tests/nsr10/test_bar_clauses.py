"""Expected values are worked by hand from the clauses, on both sides of each cap."""

import pytest

from bimnsr.nsr10 import cover, development, flexure, hooks, seismic_beams, shear, torsion


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (development.tension_length(15.9, 420, 25, 50), 420 * 0.8 * 15.9 / (1.1 * 5 * 2.5)),
        (development.tension_length(25.4, 420, 25, 38.1, top=True), 420 * 1.3 * 25.4 / (1.1 * 5 * 1.5)),
        (development.tension_length(25.4, 420, 100, 100), 420 * 25.4 / (1.1 * 8.3 * 2.5)),
        (development.tension_length(25.4, 420, 25, 100, top=True, coating=1.5), 420 * 1.7 * 25.4 / (1.1 * 5 * 2.5)),
        (development.tension_length(9.5, 420, 25, 50), 300),
        (development.tension_lap(9.5, 420, 25, 50), 1.3 * 420 * 0.8 * 9.5 / (1.1 * 5 * 2.5)),
        (development.hook_length(19.1, 420, 25), 0.24 * 420 * 19.1 / 5),
        (development.hook_length(19.1, 420, 25, well_covered=True, tied=True), 0.56 * 0.24 * 420 * 19.1 / 5),
        (development.hook_length(9.5, 420, 49, well_covered=True), 150),
        (development.special_joint_hook_length(19.1, 420, 25), 420 * 19.1 / 27),
        (development.compression_length(19.1, 420, 49), 0.043 * 420 * 19.1),
        (development.compression_lap(19.1, 420, 17), 0.071 * 420 * 19.1 * 4 / 3),
        (development.compression_lap(19.1, 500, 28), 41 * 19.1),
        (hooks.inside_bend_diameter(15.9, stirrup=True), 63.6),
        (hooks.inside_bend_diameter(25.4), 152.4),
        (hooks.inside_bend_diameter(28.7), 229.6),
        (hooks.inside_bend_diameter(43.0), 430),
        (hooks.extension_180(12.7), 65),
        (hooks.stirrup_extension_90(19.1), 229.2),
        (hooks.seismic_hook_extension(9.5), 75),
        (hooks.seismic_hook_extension(15.9), 95.4),
        (cover.exposed(15.9), 40),
        (cover.exposed(19.1), 50),
        (cover.clear_spacing_in_layer(12.7, 30), 40),
        (cover.clear_spacing_in_column(32.3, 19), 48.45),
        (shear.concrete_shear(25, 300, 400, 7), 0.17 * 5 * 120_000 * 1.5),
        (shear.concrete_shear(25, 300, 400, -2), 0.17 * 5 * 120_000 * 0.42),
        (shear.concrete_shear(25, 300, 400, -4), 0),
        (shear.steel_shear(142, 550, 400, 100), 142 * 420 * 4),
        (shear.max_stirrup_spacing(25, 300, 400, 197e3), 200),
        (shear.max_stirrup_spacing(25, 300, 400, 199e3), 100),
        (shear.min_stirrup_area_per_length(49, 300, 420), 0.062 * 7 * 300 / 420),
        (flexure.crack_control_spacing(280, 50), 255),
        (flexure.crack_control_spacing(140, 20), 600),
        (flexure.flange_overhang(6000, 300, 120, 2), 1200),
        (flexure.flange_overhang(6000, 300, 50, 1), 300),
        (torsion.min_longitudinal_force(25, 300, 500, 0.0, 1240, 420), 0.42 * 5 * 150_000 - 0.175 * 300 * 1240),
        (seismic_beams.hinge_spacing("DMO", 600, 12.7, 9.5), 101.6),
        (seismic_beams.hinge_spacing("DES", 600, 12.7, 9.5), 76.2),
        (seismic_beams.hinge_spacing("DES", 900, 32.3, 9.5), 150),
        (seismic_beams.least_width("DES", 1000), 300),
        (seismic_beams.least_nominal_shear(90.0, 200.0), 150),
        (seismic_beams.least_nominal_shear(90.0, 130.0), 130),
        (seismic_beams.least_nominal_shear(90.0, 100.0), 120),
    ],
)
def test_clause(found, expected):
    assert found == pytest.approx(expected)
