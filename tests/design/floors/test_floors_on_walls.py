"""Floors of buildings that have walls and no members."""

from dataclasses import replace

import pytest

from bimnsr.analysis import analyse
from bimnsr.design import floors
from bimnsr.design.floors.reinforcing import equal_decks
from bimnsr.design.scope import not_designed
from bimnsr.model.geometry import Outline
from bimnsr.model.loads import FloorUse
from tests.buildings import settings
from tests.floor_jobs import HOUSING, STOREY, Floor, wall_building, with_slabs

MESH = settings(flooring={"slab_steel": "mesh"})


@pytest.fixture(scope="module")
def meshed():
    return Floor.of(wall_building(thickness=100.0), MESH)


def test_a_mesh_gets_hooked_dowels_in_walls_too_thin_for_it(meshed):
    assert [slab.thickness for slab in meshed.building.slabs] == [100, 100]
    assert len(meshed.building.meshes) == 2 and not meshed.faults()
    assert meshed.with_bars(lambda bar: bar if bar.role == "top" else None).failing() == {"slab.embedment"}


def test_the_slab_is_continuous_over_an_inner_wall(meshed):
    assert "slab.negative_moment" in meshed.with_bars(lambda bar: bar if bar.role == "bottom" else None).failing()


@pytest.mark.parametrize(("system", "depth", "material"), [("solid", 120.0, "masonry"), ("joist", 300.0, "concrete")])
def test_other_floors_on_walls_can_be_built(system, depth, material):
    building = with_slabs(wall_building(thickness=240.0, depth=depth, material=material), system=system)
    assert not Floor.of(replace(building, walls=tuple(replace(w, openings=()) for w in building.walls))).faults()


def test_the_free_end_of_a_wall_punches_a_heavy_floor():
    heavy = with_slabs(wall_building(), use=FloorUse(live=20e-3))
    assert "slab.wall_tip" in Floor.of(heavy, settings(sizing={"mode": "keep"})).failing()


def test_a_hall_that_touches_no_wall_spans_with_the_panels_round_it():
    box = wall_building((4200,), (4200,), depth=140.0)
    hall = Outline.box(1500, 1500, 2700, 2700)
    parts = (Outline.box(0, 0, 2100, 4200), Outline.box(2100, 0, 4200, 4200))
    outlines = (hall, *(Outline.of(part.polygon - hall.polygon) for part in parts))
    slabs = tuple(replace(box.slabs[0], id=f"L{n}", outline=outline) for n, outline in enumerate(outlines))
    floor = Floor.of(replace(box, slabs=slabs))
    assert "not_designed.slabs" not in {finding.id for finding in not_designed(floor.building, floor.bars)}
    assert not floor.faults()


def test_equal_floors_are_reinforced_once(monkeypatch):
    calls, reinforce = [], equal_decks.reinforce_slabs
    monkeypatch.setattr(equal_decks, "reinforce_slabs", lambda *args: calls.append(args) or reinforce(*args))
    floor = Floor.of(wall_building(storeys=3), MESH)
    assert len(calls) == 1 and not floor.faults()
    assert {round(bar.points[1][2] / STOREY) for bar in floor.bars if bar.host.endswith("N3")} == {3}


def test_the_diaphragm_gets_the_steel_to_pass_its_force_to_the_walls():
    def ratios(building, bars, factor):
        forces = tuple(replace(d, force=(factor * d.force[0], factor * d.force[1])) for d in structure.diaphragms)
        shaken = replace(analysis, structures=(replace(structure, diaphragms=forces),))
        if bars is None:
            building, bars = floors.reinforce(building, HOUSING, (), shaken)
        return {check.id: check.ratio for check in floors.verify(building, bars, shaken, HOUSING).checks}

    floor = Floor.of(wall_building())
    analysis = analyse(floor.building, HOUSING)
    (structure,) = analysis.structures
    factor = 1.6 / ratios(floor.building, floor.bars, 1.0)["diaphragm.into_wall"]
    assert ratios(floor.building, floor.bars, factor)["diaphragm.into_wall"] > 1
    assert ratios(floor.building, None, factor)["diaphragm.into_wall"] <= 1
    assert ratios(floor.building, None, 20 * factor)["diaphragm.chords"] > 1


def test_the_moments_that_swaying_walls_put_into_a_floor_are_said_to_be_left_out():
    building = wall_building(spans_x=(3000,))
    findings = floors.verify(building, (), analyse(building, settings()), settings()).findings
    assert [(finding.id, finding.members) for finding in findings] == [("floors.bent_by_walls", ("L0-N1",))]
