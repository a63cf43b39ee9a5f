"""Cases in which a check could pass what the regulation does not."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from bimnsr.analysis import analyse
from bimnsr.design import beams
from bimnsr.design.beams.verifying.layout import Dot, tightest_gap
from bimnsr.design.columns.capacity import capacity_of
from bimnsr.design.overstrength import overstrength_factors
from bimnsr.design.steel_grade import verify_steel_grade
from bimnsr.mechanics.interaction import Steel, at_depths, extent
from bimnsr.model.bars import Bar
from bimnsr.model.forces import MY, Effects
from bimnsr.model.sections import Ell, Rect, Tee, outline
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import grid_building, settings
from tests.design.beams.frames import split

TRANSFER = "V-B1-C1-N1"


def set_back(share):
    """The upper storeys end on columns planted at `share` of a 6 m span, whose beams are 700 deep."""
    lower = grid_building((5000, 6000), (5000,), (3500,), Rect(600, 600), Rect(450, 700))
    upper = grid_building((5000, 6000 * share), (5000,), (3500, 3000, 3000), Rect(500, 500), Rect(350, 500))
    members = list(lower.members)
    for beam in (TRANSFER, "V-B2-C2-N1"):
        members, _ = split(members, beam, share)
    members += [replace(member, id=f"{member.id}u") for member in upper.members if member.level != "N1"]
    slabs = [replace(slab, roof=False) for slab in lower.slabs] + [s for s in upper.slabs if s.level != "N1"]
    return replace(upper, members=tuple(members), supports=lower.supports, slabs=tuple(slabs))


def unreinforced(building, analysis):
    return beams.verify(building, (), analysis, settings("DES"))


def demand(verdict, member, check_id):
    return next(check for check in verdict.checks if (check.member, check.id) == (member, check_id))


def test_a_transfer_beam_takes_the_overstrength():
    building = set_back(0.5)
    analysis = analyse(building, settings("DES"))
    forces, (structure,) = analysis.forces, analysis.structures

    # Bucaramanga on soil D has Aa = 0.25 and Fa = 1.3, so 0.5·Aa·Fa = 0.1625.
    dead = overstrength_factors(analysis, structure)[:, forces.cases.index("D")]
    assert sorted({round(f, 4) for f, c in zip(dead, analysis.strength, strict=True) if c.seismic}) == [0.7375, 1.3625]

    tripled = forces.factors([combination.with_earthquake_times(3.0) for combination in analysis.strength])
    under_column = forces.members[TRANSFER].effects.combined(tripled).high[:, -1, MY].max()
    verdict = unreinforced(building, analysis)
    assert demand(verdict, TRANSFER, "beam.positive_moment").demand >= under_column
    assert "beam.deep_transfer" not in {finding.id for finding in verdict.findings}


def test_a_column_planted_near_a_support_is_a_deep_region():
    building = set_back(0.25)  # 1.2 m from the face, and 2h = 1.4 m
    findings = unreinforced(building, analyse(building, settings("DES"))).findings
    assert [finding.severity for finding in findings if finding.id == "beam.deep_transfer"] == ["error"]


def test_a_force_that_is_not_a_number_fails():
    building, beam = grid_building(), "V-A1-B1-N1"
    analysis = analyse(building, settings())
    bars, _ = beams.reinforce(building, analysis, settings(), ())
    own = analysis.forces.members[beam]
    spoilt = replace(own, effects=Effects(own.effects.centre, own.effects.spread * np.nan))
    forces = replace(analysis.forces, members={**analysis.forces.members, beam: spoilt})
    with np.errstate(invalid="ignore"):
        verdict = beams.verify(building, bars, replace(analysis, forces=forces), settings())
    assert not demand(verdict, beam, "beam.shear").ok


def test_beams_and_supports_take_the_sway_magnifier():
    """The seismic shear on the supports is the storey's shear times δs = 1/(1 − 2.4·Q), over R."""
    building = grid_building((4500,) * 2, (4500,) * 2, (3000,) * 6, Rect(350, 350), Rect(300, 350))
    analysis = analyse(building, settings("DMI", seismic={"method": "static"}))
    (structure,), forces = analysis.structures, analysis.forces
    stability = structure.storeys[0].stability[0]
    assert 0.05 / 2.4 < stability < 0.10
    middle_row = [effects for (_, y, _), effects in forces.supports.items() if y == 4500]
    on_ground = sum(effects.spread[forces.cases.index("EX"), 0] for effects in middle_row)
    assert 3 * on_ground == pytest.approx(structure.vs[0] / structure.r[0] / (1 - 2.4 * stability), rel=0.005)


@pytest.mark.parametrize("section", [Ell(1200, 1200, 250, 250), Tee(1200, 600, 200, 200)])
def test_the_table_of_a_thin_limbed_column_stays_inside_its_exact_surface(section):
    ring = shapely.Polygon(outline(section)).buffer(-60, join_style="mitre").exterior.segmentize(170)
    capacity = capacity_of(section, 21, 420.0, tuple(Steel(y, z, 199, 420.0) for y, z in ring.coords[:-1]))
    turns = (np.arange(180) + 0.37) * np.pi / 90
    normals = np.column_stack([np.cos(turns), np.sin(turns)])
    exact = at_depths(capacity.section, normals, extent(capacity.section, normals)[:, None] * np.linspace(0.08, 1, 60))
    phi = capacity.phi(exact.strain)
    used = (exact.axial > 0) & (exact.axial * phi < capacity.max_compression)
    axial, moment = (exact.axial * phi)[used], (exact.moment * phi[..., None])[used]
    assert (capacity.design.strength(axial, moment) / np.hypot(*moment.T)).max() <= 1.025


def test_two_bars_may_touch_but_not_a_row_of_them():
    row = [Dot(25.4 * i, 0.0, 25.4, 0, i) for i in range(7)]
    assert tightest_gap(tuple(row[:2]), 19)[1] == np.inf
    assert tightest_gap(tuple(row), 19) == (25, 0)


@pytest.mark.parametrize(("grade", "fy", "refused"), [("DMO", 420, False), ("DMO", 500, True), ("DMI", 500, False)])
def test_ductile_members_need_low_alloy_steel(grade, fy, refused):
    bar = Bar("V-A1-B1-N1", "top", BAR_SIZES["#5"], fy, ((0, 0, 0), (1000, 0, 0)))
    assert bool(verify_steel_grade([bar], analyse(grid_building(), settings(grade))).findings) == refused
