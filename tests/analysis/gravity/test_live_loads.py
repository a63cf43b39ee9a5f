from dataclasses import replace
from itertools import combinations
from typing import get_args

import pytest
from pytest import approx

from bimnsr.analysis.gravity import gravity_loads
from bimnsr.catalogue import entries
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Outline
from bimnsr.model.loads import FloorUse, PatchLoad, Zone
from bimnsr.model.take_off import LoadSource
from bimnsr.nsr10.occupancy import OCCUPANCIES, USES, OccupancyName
from tests.analysis.gravity.floors import Z, floor, loads_of, panel, said, slab
from tests.buildings import grid_building, settings


def pressures(gravity, case):
    return {item.use: round(item.pressure * 1e3, 6) for item in gravity.take_off if item.case == case and item.pressure}


def test_every_use_and_source_has_a_name():
    assert get_args(OccupancyName) == tuple(OCCUPANCIES)
    assert {f"use.{use}" for use in USES} | {f"take_off.{source}" for source in get_args(LoadSource)} <= set(entries())


@pytest.mark.parametrize(
    ("occupancy", "use", "live"),
    [("housing", "stairs", 3), ("housing", "balcony", 5), ("offices", "corridor", 3), ("classrooms", "corridor", 5)],
)
def test_ancillary_uses_follow_the_building(occupancy, use, live):
    assert pressures(loads_of(panel(use=FloorUse(use)), occupancy=occupancy), "L") == {use: live}


def test_corridor_carries_no_less_than_the_floor_that_it_serves():
    assert pressures(loads_of(panel(use=FloorUse("corridor")), live=4), "L") == {"corridor": 4}


def test_level_with_beams_and_no_slab_is_told():
    assert said(loads_of(replace(panel(), slabs=())))["bare_levels"].message.values == {"levels": "N1"}


def test_unknown_use_is_refused():
    with pytest.raises(InputError, match=r"S: .*ballroom.*housing"):
        loads_of(panel(use=FloorUse("ballroom")))


def test_live_load_under_the_table_is_an_error_but_kilograms_are_not():
    assert said(loads_of(panel(), occupancy="offices", live=1.5))["live_too_low"].severity == "error"
    assert "live_too_low" not in said(loads_of(panel(), occupancy="offices", live="200 kg/m2"))


def test_roof_takes_the_heaviest_use_and_no_partitions():
    shop = Zone(Outline.box(0, 0, 2000, 2000), Z, FloorUse("retail"))
    gravity = gravity_loads(replace(grid_building(), zones=(shop,)), settings())
    assert pressures(gravity, "Lr") == {"roof": 5.0}
    assert [item.source for item in gravity.take_off if (item.level, item.use) == ("N2", "roof")] == [
        "finishes",
        "roof_live",
    ]


def test_terrace_carries_l_and_not_lr():
    gravity = loads_of(panel(roof=True, use=FloorUse("terrace")), live=3)
    assert (pressures(gravity, "L"), pressures(gravity, "Lr")) == ({"terrace": 3}, {})


@pytest.mark.parametrize(("altitude", "hail", "warned"), [(2600, 90e3, False), (1500, None, False), (None, None, True)])
def test_hail_goes_by_the_stated_altitude(altitude, hail, warned):
    gravity = gravity_loads(grid_building(), settings(site={"altitude": altitude}))
    assert gravity.totals.get("G") == approx(hail)
    assert ("altitude_unknown" in said(gravity)) == warned


@pytest.mark.parametrize(("height", "warned"), [(2990, False), (3000, True)])
def test_allowance_is_doubted_in_tall_storeys(height, warned):
    assert ("tall_storeys" in said(gravity_loads(grid_building(storeys=(height,) * 2), settings()))) == warned


def loaded_together(building, gravity, spans):
    """Every choice of the named spans that some of the live sets load."""
    sets = [{building.members[i].id for i in s.lines.member} & set(spans) for s in gravity.sets if s.case == "L"]
    chosen = (choice for count in range(len(sets) + 1) for choice in combinations(sets, count))
    return {tuple(sorted(spans.index(span) for span in set().union(*choice))) for choice in chosen}


def test_sets_give_alternate_and_adjacent_spans():
    building = grid_building(spans_x=(5000,) * 5, spans_y=(5000,) * 5)
    gravity = gravity_loads(building, settings())
    spans = [f"V-{a}3-{b}3-N1" for a, b in zip("ABCDE", "BCDEF", strict=True)]
    assert {(0, 2, 4), (1, 3), (0, 1, 4), (1, 2), (2, 3), (0, 3, 4)} <= loaded_together(building, gravity, spans)
    assert sum(loads.case == "L" for loads in gravity.sets) == 4


def test_beams_on_a_girder_are_patterned_by_its_spans():
    xs = [0, 3000, 6000, 9000, 12000]
    beams = {f"rib{x}": ((x, 0), (x, 5000)) for x in xs}
    beams |= {f"girder{x}-{y}": ((x, y), (x + 3000, y)) for x in xs[:-1] for y in (0, 5000)}
    slabs = [slab(f"S{x}", Outline.box(x, 0, x + 3000, 5000), "joist") for x in xs[:-1]]
    building = floor(beams, slabs, columns=[(x, y) for x in xs[::2] for y in (0, 5000)])
    assert {(0,), (1,)} <= loaded_together(building, loads_of(building), ["rib3000", "rib9000"])


def factors(storeys, **loads):
    building = grid_building(spans_x=(6000,) * 2, spans_y=(6000,) * 2, storeys=(3000,) * storeys)
    gravity = gravity_loads(building, settings(loads=loads))
    return dict(zip((member.id for member in building.members), gravity.live_reduction, strict=True))


def test_reduction_by_influence_area():
    found = factors(4, occupancy="offices", reduction="area")
    # 0.25 + 4.6/√A for 72 m² on a beam, 144 m² and 432 m² on the middle column, and 36 m² at the corner.
    assert [found[id] for id in ("V-A2-B2-N1", "C-B2-N3", "C-B2-N1", "C-A1-N3", "C-B2-N4")] == approx(
        [0.7921, 0.6333, 0.4713, 1.0, 1.0], abs=1e-4
    )


@pytest.mark.parametrize(
    "loads", [{"occupancy": "offices"}, {"reduction": "area"}, {"occupancy": "retail", "reduction": "area"}]
)
def test_no_reduction_unasked_or_outside_its_range(loads):
    assert set(factors(3, **loads).values()) == {1.0}


def test_reduction_by_storeys():
    found = factors(11, reduction="storeys")
    # The roof is the first of the five unreduced floors, and carries no L.
    assert found["C-B2-N1"] == approx((4 + 0.9 + 0.8 + 0.7 + 0.6 + 0.5 + 0.5) / 10)
    assert (found["C-B2-N7"], found["V-A2-B2-N1"]) == (1.0, 1.0)


@pytest.mark.parametrize(("use", "allowed"), [("offices", True), ("parking", False), ("balcony", False)])
def test_half_live_only_where_the_code_allows(use, allowed):
    gravity = loads_of(panel(use=FloorUse(use)), half_live=True)
    assert gravity.half_live == allowed
    assert ("half_live_refused" in said(gravity)) != allowed


def test_heavy_patch_bars_half_live():
    assert not loads_of(panel(loads=(PatchLoad("L", Outline.box(0, 0, 900, 900), Z, 5e-3),)), half_live=True).half_live
