from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from bimnsr.analysis import analyse
from bimnsr.design import tanks
from bimnsr.design.shapes import hooked_bar
from bimnsr.design.tanks.seating import require_open_frame
from bimnsr.model.findings import InputError
from bimnsr.model.tank_shapes import full_weight
from bimnsr.nsr10.materials import BAR_SIZES
from bimnsr.project.retaining_and_tanks import with_retaining_and_tanks
from tests.buildings import grid_building
from tests.earth_and_water_jobs import badly_placed, failing, moved, project, spoiled

TOWER = replace(grid_building((3000,), (3000,), (4000,)), slabs=())
ON_TOP = {"area": [[0.0, 0.0], [3.0, 3.0]], "level": "N1", "height": 2.0, "water": 1.8}
IN_THE_WAY = hooked_bar("beam", "top", BAR_SIZES["#6"], 420.0, (0, 0, 3940), (3000, 0, 3940))


def laid(seismic, **keys):
    settings = project(tanks=[ON_TOP | keys], seismic=seismic)
    return tanks.laid_out(with_retaining_and_tanks(TOWER, settings), settings)[0], settings


@cache
def tower():
    building, settings = laid({"r0": 2.0, "method": "static"})
    analysis = analyse(building, settings)
    return building, tanks.reinforce(building, analysis, settings, [IN_THE_WAY])[1], analysis, settings


def is_dowel(bar):
    return bar.role == "anchor"


def test_it_passes_with_its_dowels_among_the_beams_bars():
    building, bars, analysis, settings = tower()
    verdict = tanks.verify(building, bars, analysis, settings)
    assert (failing(verdict.checks), verdict.findings) == (set(), ())
    assert not badly_placed(bars, settings, tanks=building.tanks, members=building.members)
    assert any(is_dowel(bar) and 0 < abs(bar.points[1][1]) < 40 for bar in bars)


def test_the_beams_take_all_its_weight():
    building = tower()[0]
    carried = sum(3000 * load.intensity for load in building.loads if load.case in "DF")
    assert carried == pytest.approx(full_weight(building.tanks[0]).force)


def test_its_mass_overturns_the_frame_from_its_true_height():
    """Each of the two columns on a side takes half of the added couple V·h over the bay."""
    building, _, analysis, settings = tower()
    flat, structure = analyse(replace(building, tanks=()), settings), analysis.structures[0]
    weight, foot = full_weight(building.tanks[0]), building.supports[0].at
    shear = structure.vs[0] / structure.r[0] * weight.force / structure.weight
    raised, lowered = (np.abs(each.forces.ground_sway[foot][0, 0, 2]) for each in (analysis, flat))
    assert raised - lowered == pytest.approx(shear * (weight.elevation - 4000) / 3000 / 2, rel=0.08)


@pytest.mark.parametrize("change", [lambda bar: None, lambda bar: moved(bar, (0, 0, 60))])
def test_missing_or_shallow_dowels_fail(change):
    building, bars, analysis, settings = tower()
    checks = tanks.verify(building, spoiled(bars, is_dowel, change), analysis, settings).checks
    assert ("tank.shear_friction", "C.11.6.4") in failing(checks)


def test_an_elevated_tank_must_be_given_its_r():
    with pytest.raises(InputError, match=r"Give `r0` in \[seismic\].*2\.0"):
        laid({})


@pytest.mark.parametrize(
    ("r0", "said"), [(3.0, ("tank.high_r0", "warning")), (7.0, ("tank.r0_of_a_building", "error"))]
)
def test_an_r0_above_that_of_a_tank_on_columns_is_named(r0, said):
    building, bars, analysis, _ = tower()
    verdict = tanks.verify(building, bars, analysis, project(seismic={"r0": r0}))
    assert [(finding.id, finding.severity) for finding in verdict.findings] == [said]


def test_its_dowels_take_the_r_of_the_frame_where_that_is_less():
    building, bars, analysis, settings = tower()

    def impulsive(r):
        tank = replace(building.tanks[0], shaking=replace(building.tanks[0].shaking, r=r))
        checks = tanks.verify(replace(building, tanks=(tank,)), bars, analysis, settings).checks
        return next(check.inputs["Vi"][0] for check in checks if check.id == "tank.shear_friction")

    assert impulsive(3.0) == pytest.approx(impulsive(1.0) / min(analysis.structures[0].r), rel=0.01)


def test_floors_proposed_for_its_own_frame_are_refused_but_not_those_of_a_building():
    def on(bays):
        building, settings = grid_building(bays, (3000,), (4000,)), project(tanks=[ON_TOP], seismic={"r0": 2.0})
        building = replace(building, slabs=tuple(replace(slab, proposed=True) for slab in building.slabs))
        return with_retaining_and_tanks(building, settings)

    with pytest.raises(InputError, match=r"at N1\. Write `propose = false`"):
        tanks.laid_out(on((3000,)), project())
    require_open_frame(on((3000, 5000)))


def test_walls_with_no_beam_under_them_are_refused():
    with pytest.raises(InputError, match="no beam under them at N1"):
        laid({"r0": 2.0}, area=[[0.0, 0.0], [2.0, 3.0]])
