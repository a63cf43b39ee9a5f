"""A building just inside and just outside each limit of Tables A.3-6 and A.3-7."""

import math
from dataclasses import replace

import pytest

from bimnsr.analysis import analyse, with_strengths
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Rect
from tests.analysis.seismic.layouts import (
    changed,
    findings,
    loaded,
    mapped,
    present,
    shear_building,
    strengths_of,
    structure,
    without,
)
from tests.buildings import CONCRETE, column, grid_building, settings

HEAVY = 2e8  # N; beside it the building's own weight does not count


def figure(found, code):
    return next(test.figure for test in found.irregularities if test.code == code)


def test_a_regular_building_has_none():
    building = grid_building(storeys=(3000,) * 4)
    found = structure(building, strengths=strengths_of(building, lambda m: 2e8))
    assert present(found) == []
    assert found.r == (5.0, 5.0)


@pytest.mark.parametrize(("offset", "codes"), [(0.145, []), (0.155, ["1aP"]), (0.345, ["1aP"]), (0.355, ["1bP"])])
def test_torsion(offset, codes):
    # Four equal columns at the corners of a square: K = 4k, Kθ = 2kB², so Δmax/Δmean = 1 + (e + 0.05·B)/B.
    found = structure(loaded(shear_building(), ((3000 + offset * 6000, 3000, 3000), HEAVY)))
    assert present(found) == codes
    assert figure(found, "1aP") == pytest.approx(1.05 + offset, abs=1e-3)
    assert found.diaphragms[0].ax[1] == pytest.approx(max((1.05 + offset) / 1.2, 1) ** 2, abs=2e-3)


def test_a_small_step_in_a_floor_does_not_hide_its_torsion():
    level = loaded(grid_building((6000, 6000), (6000,), (3000,)), ((10_000, 0, 3000), 1e6))
    stepped = without(level, lambda m: m.start[0] == 0 or m.id.startswith("C-B"), lambda slab: "A1" in slab.id)
    low = without(grid_building((6000,), (6000,), (2900,)), lambda m: m.id.startswith("V-B1-B2"))
    risers = tuple(column(f"R{y}", 6000.0, y, 2900.0, 3000.0) for y in (0.0, 6000.0))
    stepped = replace(stepped, members=stepped.members + low.members + risers, slabs=stepped.slabs + low.slabs)
    assert len(structure(stepped).diaphragms) == 2
    assert figure(structure(stepped), "1aP") == pytest.approx(figure(structure(level), "1aP"), rel=0.06)


@pytest.mark.parametrize(("x", "y", "irregular"), [(1450, 1450, False), (1550, 1550, True), (5000, 1450, False)])
def test_re_entrant_corner(x, y, irregular):
    whole = grid_building((10_000 - x, x), (10_000 - y, y), (3000,))
    found = structure(without(whole, lambda m: "C3" in m.id, lambda slab: "B2" in slab.id))
    assert ("2P" in present(found)) == irregular
    assert figure(found, "2P") == pytest.approx(min(x, y) / 10_000, abs=1e-3)


def test_a_stair_well_inside_the_frame_is_no_re_entrant_corner():
    assert figure(structure(without(grid_building(), slabs=lambda slab: "B2" in slab.id)), "2P") == 0


@pytest.mark.parametrize(("share", "irregular"), [(0.49, False), (0.51, True)])
def test_diaphragm_opening(share, irregular):
    building, half = grid_building((8000,), (8000,), (3000,)), 4000 * math.sqrt(share)
    outline = Outline(building.slabs[0].outline.outer, (Outline.box(*[4000 - half] * 2, *[4000 + half] * 2).outer,))
    found = structure(replace(building, slabs=(replace(building.slabs[0], outline=outline),)))
    assert present(found) == ["3P"] * irregular
    assert figure(found, "3P") == pytest.approx(share, abs=1e-3)


@pytest.mark.parametrize(("thickness", "irregular"), [(102, False), (98, True)])
def test_diaphragm_stiffness(thickness, irregular):
    building = grid_building(slab=200)
    slabs = tuple(replace(slab, thickness=thickness) if slab.roof else slab for slab in building.slabs)
    assert present(structure(replace(building, slabs=slabs))) == ["3P"] * irregular


def shifted(offset, storeys, moved):
    """The columns of axis B on the `moved` axes stand `offset` further along X above the first floor."""

    def absent(member):
        _, place, level = member.id.split("-")[:3]
        return member.kind == "column" and place[1] in moved and place[0] == ("C" if level == "N1" else "B")

    return without(grid_building((5000, offset, 5000), storeys=(3000,) * storeys), absent)


@pytest.mark.parametrize(("offset", "irregular"), [(440, False), (460, True)])
def test_a_frame_out_of_its_plane(offset, irregular):
    found = structure(shifted(offset, storeys=2, moved="123"))
    assert present(found) == ["4P"] * irregular
    assert figure(found, "4P") == pytest.approx(offset / 450)


@pytest.mark.parametrize(("offset", "storeys", "irregular"), [(440, 3, False), (460, 3, True), (460, 2, False)])
def test_a_column_shifted_in_its_plane_unless_it_carries_only_the_roof(offset, storeys, irregular):
    assert present(structure(shifted(offset, storeys, moved="2"))) == ["4A"] * irregular


@pytest.mark.parametrize(("degrees", "irregular"), [(4.9, False), (5.1, True)])
def test_skew_frame(degrees, irregular):
    slope = math.tan(math.radians(degrees))
    found = structure(mapped(grid_building(), lambda x, y: (x + slope * y * (x == 10_000), y)))
    assert present(found) == ["5P"] * irregular
    assert figure(found, "5P") == pytest.approx(degrees)


@pytest.mark.parametrize(
    ("storeys", "share", "codes"),
    [
        *[(2, 0.71, []), (2, 0.69, ["1aA"]), (2, 0.61, ["1aA"]), (2, 0.59, ["1bA"])],
        *[(4, 0.81, []), (4, 0.79, ["1aA"]), (4, 0.71, ["1aA"]), (4, 0.69, ["1bA"])],
    ],
)
def test_soft_storey(storeys, share, codes):
    soft = replace(CONCRETE, ec=share * CONCRETE.ec)
    found = structure(changed(shear_building((3000,) * storeys), lambda m: m.start[2] == 0, concrete=soft))
    assert present(found) == codes
    assert figure(found, "1aA") == pytest.approx(share, abs=1e-3)


@pytest.mark.parametrize(
    ("weights", "irregular"),
    [((1, 1.49, 1), False), ((1, 1.51, 1.1), True), ((1, 1, 1.51), True), ((1, 1, 0.2), False)],
)
def test_uneven_mass_unless_the_roof_is_lighter(weights, irregular):
    loads = [((3000, 3000, 3000 * floor), HEAVY * weight) for floor, weight in enumerate(weights, 1)]
    assert present(structure(loaded(shear_building((3000,) * 3), *loads))) == ["2A"] * irregular


@pytest.mark.parametrize(("spans", "irregular"), [((8000, 2350), False), ((8000, 2450), True), ((3000, 7000), False)])
def test_setback_unless_it_is_a_penthouse(spans, irregular):
    whole = grid_building(spans)
    top = without(whole, lambda m: m.level == "N2" and m.end[0] > spans[0], lambda s: s.roof and "L-B" in s.id)
    assert ("3A" in present(structure(top))) == irregular


@pytest.mark.parametrize(("share", "codes"), [(0.81, []), (0.79, ["5aA"]), (0.66, ["5aA"]), (0.64, ["5bA"])])
def test_weak_storey(share, codes):
    building = grid_building()
    found = structure(building, strengths=strengths_of(building, lambda m: 2e8 * (share if m.start[2] == 0 else 1)))
    assert present(found) == codes
    assert found.storeys[1].strength[0] == pytest.approx(9 * 2 * 2e8 / (3000 - 450))


def test_r_takes_the_least_factor_of_each_family_and_not_their_product():
    found = structure(grid_building(), assume_irregularities=["2P", "5P", "2A", "1aA"], redundant=False)
    assert found.r == pytest.approx((5 * 0.9 * 0.9 * 0.75,) * 2)


def test_exemptions_apply_only_when_asked_for_and_where_the_regulation_gives_them():
    skew = mapped(grid_building(), lambda x, y: (x + 0.12 * y * (x == 10_000), y))
    assert "seismic.could_be_exempt" in findings(analyse(skew, settings()))
    assert present(structure(skew, exemptions=True)) == []
    assert present(structure(skew, exemptions=True, site={"use_group": "II"})) == ["5P"]
    assert present(structure(skew, "DES", exemptions=True)) == ["5P"]


def test_a_dismissed_irregularity_keeps_its_figure_and_gives_a_warning():
    analysis = analyse(shifted(900, 2, "123"), settings(seismic={"dismiss_irregularities": ["4p"]}))
    assert present(analysis.structures[0]) == []
    assert figure(analysis.structures[0], "4P") == pytest.approx(2)
    assert findings(analysis)["seismic.dismissed"].severity == "warning"


def test_a_weak_storey_found_from_the_bars_lowers_r_and_rescales_the_forces():
    building, options = grid_building(storeys=(3000,) * 4), settings()
    first = analyse(building, options)
    even, weak = (strengths_of(building, lambda m, s=s: 2e8 * (s if m.start[2] == 0 else 1)) for s in (1, 0.6))
    confirmed = with_strengths(first, building, options, even)
    assert confirmed.forces is first.forces
    assert "seismic.strength_unknown" in set(findings(first)) - set(findings(confirmed))

    revised, fresh = with_strengths(first, building, options, weak), analyse(building, options, weak)
    assert revised.structures == fresh.structures
    assert revised.structures[0].r == (4.0, 4.0)
    before, after = (a.forces.members["C-A1-N1"].effects.spread[a.forces.cases.index("EX")] for a in (first, revised))
    scales = [a.structures[0].base_shears[0].scale for a in (first, revised)]
    assert scales[1] > scales[0]
    assert after == pytest.approx(before * 5 / 4 * scales[1] / scales[0])

    again = with_strengths(revised, building, options, even)
    assert again.forces is revised.forces
    assert present(again.structures[0]) == ["5bA"]


def test_strengths_for_other_sections_bring_a_new_analysis():
    building, larger = grid_building(), grid_building(columns=Rect(600, 600))
    revised = with_strengths(analyse(building, settings()), larger, settings(), {})
    assert revised.structures[0].periods == structure(larger).periods
