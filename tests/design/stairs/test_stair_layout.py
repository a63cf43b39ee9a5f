from dataclasses import replace

import pytest
from pytest import approx

from bimnsr.analysis.gravity import gravity_loads
from bimnsr.analysis.gravity.stair_loads import dead_weight, seat_loads
from bimnsr.design import foundations, stairs
from bimnsr.design.scope import not_designed
from bimnsr.model.findings import InputError
from bimnsr.model.quantities import concrete_volumes
from bimnsr.model.units import GRAVITY
from bimnsr.project import open_project
from bimnsr.project.flags import Flags
from bimnsr.project.samples import sample_project
from tests.buildings import beam, column, grid_building, settings
from tests.stair_jobs import KINDS, SETTINGS, well, with_stair

TONNE = 9806.65


def laid(building, tables=SETTINGS):
    building, findings = stairs.lay_out(building, tables)
    return building, {finding.id for finding in findings}


def held_by(stair):
    return [("wall on " if seat.wall else "") + (seat.beam or "footing") for seat in stair.seats]


def test_a_landing_stands_on_the_ground_and_upstairs_on_the_beam_below():
    building, said = laid(well("two flights", (3000, 3000)))
    first, second = building.stairs
    assert held_by(first) == ["footing", "wall on footing", "wall on footing", "V-A1-B1-N1"]
    assert held_by(second) == ["V-A1-B1-N1", "wall on V-A2-B2-N1", "wall on V-A2-B2-N1", "V-A1-B1-N2"]
    assert (len(first.walls), len(second.walls)) == (1, 1)
    assert {"stair.landing_walls", "stair.brace"} <= said


def test_a_beam_at_the_landing_is_used_and_its_short_columns_are_reported():
    frame = well("two flights")
    z = frame.stairs[0].flights[0].head[2]
    building, said = laid(replace(frame, members=(*frame.members, beam("VD", (0, 5400, z), (3400, 5400, z)))))
    assert held_by(building.stairs[0]) == ["footing", "VD", "VD", "V-A1-B1-N1"]
    assert "stair.landing_beam" in said


def test_the_waist_is_a_twentieth_of_the_span_unless_it_is_stated():
    (stair,) = laid(well("one flight", (3000, 3000), levels="N2"))[0].stairs
    assert (stair.runs[0].span, stair.waist) == (5400, 270)
    assert laid(well("one flight", waist="20 cm"))[0].stairs[0].waist == 200


@pytest.mark.parametrize(("occupancy", "live"), [("housing", 3e-3), ("classrooms", 5e-3)])
def test_the_live_load_is_that_of_the_stairs_of_the_use(occupancy, live):
    assert laid(well("one flight"), settings(loads={"occupancy": occupancy}))[0].stairs[0].live == approx(live)


def test_a_long_ramp_is_divided_by_walls():
    (ramp,) = laid(well("ramp", (1500,)))[0].stairs
    assert len(ramp.walls) == 3
    assert max(run.span for run in ramp.runs) <= 7000


def test_all_of_an_upper_stair_reaches_the_frame_as_load_and_as_mass():
    building = laid(well("four flights", (3000, 3000), levels="N2"))[0]
    loaded, bare = (gravity_loads(one, SETTINGS) for one in (building, replace(building, stairs=())))
    weight = dead_weight(building.stairs[0])
    assert loaded.totals["D"] - bare.totals["D"] == approx(weight)
    assert (loaded.masses.mass.sum() - bare.masses.mass.sum()) * GRAVITY == approx(weight)
    # Four strips 1.2 m wide between beams 4.4 m apart, less the three corners that two of them share.
    assert loaded.totals["L"] - bare.totals["L"] == approx(3e3 * (4 * 1.2 * 4.4 - 3 * 1.2**2))


def test_a_beam_that_a_stair_goes_on_over_takes_the_reaction_of_two_continuous_spans():
    frame = well("straight with a landing", (3000, 3000), levels="N2")
    z = frame.stairs[0].flights[0].head[2]
    (stair,) = laid(replace(frame, members=(*frame.members, beam("VD", (0, 3450, z), (3000, 3450, z)))))[0].stairs
    live = sum(load.live for load in seat_loads(stair) if load.beam == "VD")
    assert live == approx(1.25 * 3e-3 * 1200 * 3450)


def test_the_concrete_of_a_flight_between_two_beams():
    building = laid(well("one flight", (3000, 3000), levels="N2", waist="20 cm"))[0]
    # Between the faces: 0.125 and 0.165 m level, and 4.76 m sloping with 17 steps.
    section = 0.2 * (0.125 + 0.165 + (4.76**2 + 3**2) ** 0.5) + 4.76 * (3 / 17) / 2
    assert concrete_volumes(building)["E.1"] == approx(1.2 * section * 1e9, rel=2e-3)


def without(building, *ids):
    return replace(building, members=tuple(member for member in building.members if member.id not in ids))


def with_post(building):
    return replace(building, members=(*building.members, column("P", 1500, 2500, 0, 3000)))


UNSUPPORTED = {
    "end": lambda: without(well("one flight"), "V-A2-B2-N1"),
    "landing": lambda: without(well("two flights", (3000, 3000), levels="N2"), "V-A2-B2-N1"),
    "span": lambda: well("ramp", (1500, 1500), levels="N2"),
    "steps": lambda: well("one flight", (500,), line=((1.5, 4.4), (1.5, 5.24))),
    "short": lambda: well("one flight", (800,), line=((1.5, 4.2), (1.5, 5.24))),
    "slab": lambda: with_stair(grid_building((3000,), (5400,), (3000,)), **KINDS["one flight"][2]),
    "obstacle": lambda: with_post(well("one flight")),
    "shape": lambda: well("two flights", line=((1.0, 0.3), (1.0, 2.8), (1.6, 3.6), (3.2, 5.2))),
}


@pytest.mark.parametrize("reason", UNSUPPORTED)
def test_what_cannot_be_supported_stays_a_load_and_is_not_designed(reason):
    frame = UNSUPPORTED[reason]()
    building, said = laid(frame)
    assert said == {f"stair.unsupported.{reason}"}
    assert building.stairs == frame.stairs
    assert stairs.reinforce(building, (), SETTINGS) == ()
    assert "not_designed.stairs" in {finding.id for finding in not_designed(building, ())}


@pytest.mark.parametrize(
    ("line", "words"),
    [('["C-1", "C-2", "D-2"]', "two for each flight"), ('["C-1", ["C", "1+1.5"]]', "no more than 45°")],
)
def test_a_line_that_makes_no_stair_is_refused_with_its_place(line, words, tmp_path):
    text = sample_project("la-cruzada").read_text(encoding="utf-8") + f"\n[[stairs]]\nline = {line}\n"
    (tmp_path / "project.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=rf"stairs\[2\].*{words}"):
        open_project(tmp_path, Flags()).building()


def test_the_stair_of_la_cruzada_and_its_walls_weigh_what_the_report_says():
    project = open_project(sample_project("la-cruzada"), Flags())
    frame, _ = project.building(lambda frame: foundations.propose_tie_beams(frame, project.tables))
    building, _ = laid(frame, project.tables)
    (walls,) = (load for load in building.loads if load.name == "Muros de la escalera")
    weight = dead_weight(building.stairs[0]) + walls.pressure * walls.outline.polygon.area
    assert weight == approx(12.6 * TONNE, rel=0.02)
