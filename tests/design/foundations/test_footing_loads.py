"""Single footings under given loads, against statics done by hand. Fill weighs 18 and concrete 23.52 kN/m³."""

from dataclasses import replace

import numpy as np
import pytest

from bimnsr.design import foundations
from bimnsr.design.foundations.bending import BOTTOM, TOP, cuts
from bimnsr.design.foundations.shear import punching_shear
from bimnsr.design.foundations.stability import sliding, soil_checks
from bimnsr.model.findings import InputError
from bimnsr.model.forces import MY, MZ, VZ, Effects, MemberForces, P
from bimnsr.model.foundations import Pile
from bimnsr.model.sections import Rect
from bimnsr.nsr10 import geotechnics
from bimnsr.settings.soil import Soil
from bimnsr.settings.validation import validated
from tests.buildings import CONCRETE, beam, column, settings
from tests.foundation_jobs import given_loads, loaded, pad, standing

A, B = (0.0, 0.0, 0.0), (6000.0, 0.0, 0.0)
COLUMN = column("C", 0, 0, 0, 3000, Rect(400, 400))
WEIGHT = 23.52e-6 * 500 + 18e-6 * 1000  # 500 mm of concrete under a metre of fill
PEDESTAL = 5.52e-6 * 400 * 400 * 1000
PILES = {"diameter": 0.5, "length": 20, "capacity": 600, "subgrade": 20_000}


def buried(half=1000, **loads):
    building = standing([COLUMN], pad((-half, -half, half, half), 500, [A], top=-1000))
    return building, given_loads({A: loads})


def by_id(checks):
    return {check.id: check for check in checks}


def test_bearing_counts_the_weight_both_moments_and_the_shear_down_to_the_underside():
    (footing,) = loaded(*buried(D=(600e3, 10e3, -20e3, 15e6, 25e6)))
    # Fx and My press the +X side; a negative Fy and a positive Mx press the −Y side.
    moments = (25e6 + 10e3 * 1500) + (15e6 + 20e3 * 1500)
    bearing = by_id(soil_checks(footing))["footing.bearing"]
    assert bearing.demand == pytest.approx((600e3 + PEDESTAL) / 4e6 + WEIGHT + moments / (2000**3 / 6))
    assert bearing.place == pytest.approx((1000, -1000, -1500))


def test_earthquake_takes_the_worst_corner_of_its_range_with_partial_contact():
    building, analysis = buried(D=[300e3], EX=(60e3, 40e3, 0, 0, 120e6))
    checks = by_id(soil_checks(loaded(building, analysis)[0]))
    force = 0.6 * (300e3 + PEDESTAL + WEIGHT * 4e6) - 0.7 * 60e3
    moment = 0.7 * (120e6 + 40e3 * 1500)
    assert checks["footing.overturning"].ratio == pytest.approx(moment / force / 1000)
    heaviest = 300e3 + PEDESTAL + WEIGHT * 4e6 + 0.7 * 60e3
    triangle = 2 * force / (3 * 2000 * (1000 - moment / force))
    assert checks["footing.bearing"].demand == pytest.approx(max(triangle, heaviest / 4e6 + moment / (2000**3 / 6)))


def test_uplift_and_sliding_count_six_tenths_of_the_weight():
    (footing,) = loaded(*buried(D=[100e3], EX=(250e3, 50e3)))
    uplift = by_id(soil_checks(footing))["footing.uplift"]
    assert (uplift.demand, uplift.capacity) == pytest.approx((175e3 - 0.6 * (100e3 + PEDESTAL), 0.6 * WEIGHT * 4e6))
    assert not uplift.ok
    assert not by_id(soil_checks(footing))["footing.overturning"].ok
    slide = sliding(loaded(*buried(D=[100e3], EX=(20e3, 50e3))))
    assert (slide.demand, slide.capacity) == pytest.approx(
        (35e3, 0.35 * (0.6 * (1e5 + PEDESTAL + WEIGHT * 4e6) - 14e3))
    )


def test_seismic_increase_relieves_only_combinations_with_earthquake():
    tables = settings(soil={"seismic_increase": 1.33})
    shaken, still = buried(D=[600e3], EX=(0, 0, 0, 0, 200e6)), buried(D=[600e3], EX=(0, 0, 0, 0, 10e6))
    assert soil_checks(loaded(*shaken, tables)[0])[0].capacity == pytest.approx(0.25 * 1.33)
    assert soil_checks(loaded(*still, tables)[0])[0].capacity == pytest.approx(0.25)


def test_pressure_is_read_at_the_footing_s_depth_and_never_above_the_table():
    table = settings(soil={"bearing": [[2.0, "23 t/m2"], ["100 cm", 175]]})
    assert soil_checks(loaded(*buried(D=[1e5]), table)[0])[0].capacity == pytest.approx((0.175 + 0.22555) / 2, rel=1e-4)
    assert table.soil.allowable(5000) == pytest.approx(0.22555, rel=1e-4)
    shallow = standing([COLUMN], pad((-1000, -1000, 1000, 1000), 500, [A]))
    verdict = foundations.verify(shallow, (), given_loads({A: {"D": [1e5]}}), table)
    assert "footing.bearing" in by_id(verdict.failing)
    assert "foundations.above_the_table" in {finding.id for finding in verdict.findings}


@pytest.mark.parametrize("typed", [[], [[1, 100], [1, 200]], [100, 200], [[1, 100, 3]]])
def test_a_malformed_table_of_pressures_is_refused(typed):
    with pytest.raises(InputError, match=r"bearing.*each depth once"):
        validated(Soil, {"bearing": typed}, "project.toml")


def test_central_band_takes_its_share_of_the_short_direction():
    building = standing([COLUMN], pad((-1500, -1000, 1500, 1000), 500, [A]))
    across = cuts(loaded(building, given_loads({A: {"D": [600e3]}}))[0], axis=1)
    whole = 1.4 * 600e3 / 2000 * 800**2 / 2
    assert across.moments[BOTTOM, across.widths == 3000].max() == pytest.approx(whole)
    assert across.moments[BOTTOM, across.widths == 2000].max() == pytest.approx(2 / (1.5 + 1) * whole)


def strapped(case="D", loads=(400e3,)):
    """A 1200 mm edge footing, whose centre is 400 mm from its column's, strapped to a column 6 m away."""
    far, strap = column("F", 6000, 0, 0, 3000, Rect(400, 400)), beam("S", A, B, Rect(300, 600), "tie_beam")
    edge, inner = pad((-200, -1000, 1000, 1000), 500, [A]), pad((5000, -1000, 7000, 1000), 500, [B], id="Z2")
    analysis = given_loads({A: {"D": [400e3], case: loads}, B: {"D": [700e3]}})
    unloaded = {"S": MemberForces(np.linspace(0, 6000, 5), Effects(*np.zeros((2, 4, 5, 6))))}
    analysis = replace(analysis, forces=replace(analysis.forces, members=unloaded))
    return standing([COLUMN, far, strap], edge, inner), analysis


def test_a_strap_evens_the_pressure_and_lifts_the_far_footing():
    building, analysis = strapped()
    edge, inner = loaded(building, analysis)
    reaction = 400e3 * 6000 / (6000 - 400)
    assert soil_checks(edge)[0].demand == pytest.approx(reaction / 2.4e6 + 23.52e-6 * 500)
    assert soil_checks(inner)[0].demand == pytest.approx((1100e3 - reaction) / 4e6 + 23.52e-6 * 500)

    forces = foundations.with_tie_actions(building, analysis, settings()).forces
    assert forces.members["S"].effects.centre[0, :, MY] == pytest.approx(-reaction * 400 * np.linspace(1, 0, 5))
    assert forces.members["S"].effects.centre[0, :, VZ] == pytest.approx([reaction - 400e3] * 5)
    assert forces.pedestals[A].centre[0, [P, MZ]] == pytest.approx([reaction, reaction * 400])
    assert not analysis.forces.members["S"].effects.centre.any()


def test_a_strap_takes_the_column_s_seismic_moment_in_its_plane():
    building, analysis = strapped("EX", (0, 30e3, 0, 0, 90e6))
    spread = foundations.with_tie_actions(building, analysis, settings()).forces.members["S"].effects.spread
    assert spread[2, 0, MY] == pytest.approx((90e6 + 30e3 * 500) * 6000 / 5600)


def test_a_strap_that_would_lift_its_column_hands_the_moment_to_the_far_footing():
    # Pinned, it would leave the column 0.6·400 − 0.7·(300 + 360/6) = −12 kN.
    building, analysis = strapped("EX", (300e3, 0, 0, 0, 360e6))
    edge, inner = loaded(building, analysis)
    dead, seismic = 400e3 * 400, 360e6 + 300e3 * 400
    assert soil_checks(edge)[0].demand == pytest.approx((400e3 + 0.7 * 300e3) / 2.4e6 + 23.52e-6 * 500)
    assert inner.seat_loads.centre[0, 0] == pytest.approx([700e3, 0, 0, -dead, 0])
    assert inner.seat_loads.spread[2, 0] == pytest.approx([0, 0, 0, seismic, 0])

    forces = foundations.with_tie_actions(building, analysis, settings()).forces
    strap = forces.members["S"].effects
    assert (strap.centre[0, :, MY], strap.spread[2, :, MY]) == (pytest.approx(-dead), pytest.approx(seismic))
    assert not strap.magnitude[..., VZ].any()
    assert forces.pedestals[B].spread[2, MZ] == pytest.approx(seismic)


def test_every_seismic_combination_holds_the_whole_tie_force():
    building, analysis = strapped()
    tie = foundations.with_tie_actions(building, analysis, settings()).forces.members["S"]
    axial = tie.effects.combined(analysis.forces.factors(analysis.strength)).spread[:, 0, P]
    expected = [0.25 * 0.15 * 1.4 * 700e3 * combination.seismic for combination in analysis.strength]
    assert axial == pytest.approx(expected)


def test_without_its_strap_an_edge_footing_bears_on_a_triangle():
    building, analysis = strapped()
    edge, _ = loaded(replace(building, members=building.members[:2]), analysis)
    force = 400e3 + 23.52e-6 * 500 * 2.4e6
    assert soil_checks(edge)[0].demand == pytest.approx(2 * force / (3 * 2000 * (600 - 400e3 * 400 / force)))


def test_a_column_near_an_edge_is_also_punched_through_to_that_edge():
    building = standing([COLUMN], pad((-500, -1500, 2000, 1500), 500, [A]))
    checks = punching_shear(loaded(building, given_loads({A: {"D": [500e3]}}))[0], 400)
    assert [check.inputs["bo"][0] for check in checks] == pytest.approx([4 * 800, 800 + 2 * 900], abs=0.1)


def test_twin_columns_are_also_punched_together():
    twin = column("T", 450, 0, 0, 3000, Rect(400, 400))
    building = standing([COLUMN, twin], pad((-1275, -1500, 1725, 1500), 500, [A, twin.start]))
    analysis = given_loads({A: {"D": [500e3]}, twin.start: {"D": [500e3]}})
    both = list(punching_shear(loaded(building, analysis)[0], 400))[-1]
    assert both.demand == pytest.approx(1.4e6 * (1 - 1250 * 800 / 9e6) / (2 * (1250 + 800) * 400), rel=1e-4)


@pytest.mark.parametrize("width", [1400, 600])
def test_a_stiff_plate_on_springs_bends_as_statics_say(width):
    row = [column(f"C{x}", x, 0, 0, 3000, Rect(400, 400)) for x in (0.0, 3000.0, 6000.0)]
    nodes = [member.start for member in row]
    analysis = given_loads({node: {"D": [600e3]} for node in nodes})
    (strip,) = loaded(
        standing(row, pad((-600, -width / 2, 6600, width / 2), 900, nodes)), analysis, settings(soil={"subgrade": 200})
    )
    assert strip.flexible
    load = 1.4 * 600e3
    hogging = load**2 / (2 * 3 * load / 7200) - load * 600  # where the shear is nil
    assert cuts(strip, 0).moments[TOP].max() == pytest.approx(hogging, rel=0.03)


def capped(centres, **loads):
    piles = tuple(Pile(f"P{n}", at, 500, -800, 20_000, CONCRETE) for n, at in enumerate(centres))
    building = standing([COLUMN], pad((-1200, -1200, 1200, 1200), 800, [A], piles=piles))
    return building, given_loads({A: loads}), settings(foundations={"piles": PILES})


def test_piles_take_moments_as_couples_with_those_of_their_fixed_heads():
    (cap,) = loaded(*capped([(x, y) for x in (-750, 750) for y in (-750, 750)], D=(1200e3, 80e3, 0, 0, 150e6)))
    beta = (0.02 * 500 / (4 * CONCRETE.ec * np.pi * 500**4 / 64)) ** 0.25
    couple = (150e6 + 80e3 * 800 + 80e3 / (2 * beta)) * 750 / (4 * 750**2)
    weight = 23.52e-6 * 800 * 2400**2
    assert soil_checks(cap)[0].demand == pytest.approx((1200e3 + weight) / 4 + couple, rel=1e-4)


def test_a_single_row_of_piles_takes_the_moment_across_it_in_bending():
    (cap,) = loaded(*capped([(-750, 0), (750, 0)], D=(600e3, 0, 0, 100e6, 0)))
    group = cap.service.ground
    assert np.ptp(group.axial[0]) == pytest.approx(0, abs=1e-3)
    assert group.along(group.lateral.moment)[0, 0] == pytest.approx(50e6)


def test_piles_that_no_table_describes_are_refused():
    building, analysis, _ = capped([(0, 0)], D=[1e5])
    with pytest.raises(InputError, match=r"foundations\.piles"):
        foundations.verify(building, (), analysis, settings())


def test_pressures_for_plotting_peak_where_the_check_does():
    building, analysis = buried(D=(600e3, 0, 0, 0, 100e6))
    (plot,) = foundations.soil_pressures(building, analysis, settings())
    assert plot.pressures.max() == pytest.approx((600e3 + PEDESTAL) / 4e6 + WEIGHT + 100e6 / (2000**3 / 6))
    assert plot.points[plot.pressures.argmax(), 0] == pytest.approx(1000)


def test_estimates_are_findings_that_warn_when_the_study_looks_generous():
    # Schleicher's factor at the centre of a flexible square is 1.122.
    assert geotechnics.elastic_settlement(0.2, 2000, 2000, 20, 0.3) == pytest.approx(0.93 * 1.122 * 18.2, rel=1e-3)
    building, analysis = buried(D=[600e3])
    soft = settings(soil={"cohesion": 20, "friction_angle": 0, "modulus": 20})
    bearing, settlement = foundations.verify(building, (), analysis, soft).findings
    ultimate = 20 * (np.pi + 2) * (1 + 1 / (np.pi + 2)) * (1 + 0.4 * 0.75) + 18 * 1.5
    assert (bearing.severity, bearing.message.values["estimate"]) == ("warning", pytest.approx(ultimate / 3))
    assert (settlement.severity, settlement.id) == ("info", "foundations.settlement_estimate")
    assert "does not replace the soil study" in bearing.message.text()
