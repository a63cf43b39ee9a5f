"""One thing is spoiled in the bars of a wall that passes, and the verdict must name it."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from bimnsr.model.geometry import as_point
from bimnsr.nsr10.materials import BAR_SIZES
from bimnsr.nsr10.slabs import MESH_SIZES
from tests.loaded_walls import STOREY, designed, stack

LINE, LONG = [(0, 0), (5000, 0)], [(0, 0), (6000, 0)]
TWO = range(2)
WALLS = {
    "web": lambda: designed(stack("A", LINE, storeys=TWO), shear=0.75),
    "confined": lambda: designed(stack("A", LINE, 250, TWO), "DES", axial=2.5, shear=0.4),
    "thick": lambda: designed(stack("A", LINE, 500, [0]), "DES", axial=5.0, shear=0.4),
    "beam": lambda: designed(stack("A", LONG, 250, [0], [(2400, 3600, 0, 2200)]), "DES", coupling=0.8),
    "diagonal": lambda: designed(stack("A", LONG, 250, TWO, [(2500, 3500, 0, 1900)]), "DES", coupling=2.2),
    "mesh": lambda: designed(stack("A", LINE, 120, TWO), walling={"web_steel": "mesh"}),
    "skew": lambda: designed(stack("A", [(0, 0), (3000, 0), (4500, 1500)], storeys=[0])),
}


@cache
def passing(name):
    design = WALLS[name]()
    assert not design.failing
    return design


def role(*roles, host=None):
    return lambda bar: bar.role in roles and host in (None, bar.host)


def u_bar(bar):
    return bar.role == "horizontal" and len(bar.radii) == 2


def straight_horizontal(bar):
    return bar.role == "horizontal" and not bar.radii


def sloping_hoop(bar):
    return bar.role == "hoop" and bar.step[0] and bar.step[2]


def removed(bar):
    return None


def sparser(bar):
    return replace(bar, count=(bar.count + 1) // 2, step=as_point(np.multiply(bar.step, 2)))


def lower_half(bar):
    return replace(bar, count=(bar.count + 1) // 2)


def sized(name):
    return lambda bar: replace(bar, size=BAR_SIZES[name])


def clipped(axis, low=-np.inf, high=np.inf):
    def clip(bar):
        points = np.array(bar.points)
        points[:, axis] = np.clip(points[:, axis], low, high)
        return replace(bar, points=tuple(map(as_point, points)))

    return clip


def shortened(bar):
    start, end = np.array(bar.points)[[0, -1]]
    return replace(bar, points=(as_point(start + (end - start) * 0.2), as_point(end - (end - start) * 0.2)), radii=())


def unhooked(bar):
    return replace(bar, points=bar.points[1:-1], radii=bar.radii[1:-1])


CASES = {
    "horizontals thinner": ("web", role("horizontal"), sized("#2"), {"wall.special_shear", "wall.horizontal_steel"}),
    "horizontals farther apart": ("web", role("horizontal"), sparser, {"wall.special_shear"}),
    "horizontals in the lower half only": ("web", role("horizontal"), lower_half, {"wall.horizontal_spacing"}),
    "horizontals that do not lap": ("web", straight_horizontal, shortened, {"wall.horizontal_steel"}),
    "no U-bars": ("web", u_bar, removed, {"wall.horizontal_ends"}),
    "verticals thinner": (
        "web",
        role("vertical"),
        sized("#2"),
        {"wall.bending", "wall.vertical_steel", "wall.sliding"},
    ),
    "verticals farther apart": ("web", role("vertical"), sparser, {"wall.vertical_spacing"}),
    "one curtain": ("web", lambda bar: bar.role == "vertical" and bar.points[-1][1] > 0, removed, {"wall.curtains"}),
    "short laps": ("web", role("vertical", host="A0-1"), clipped(2, high=STOREY + 200), {"wall.lap"}),
    "no laps": ("web", role("vertical", host="A0-1"), clipped(2, high=STOREY - 10), {"wall.anchorage"}),
    "short starters": ("web", role("starter"), clipped(2, high=250.0), {"wall.lap", "wall.bending"}),
    "shallow starters": ("web", role("starter"), clipped(2, low=-120.0), {"wall.anchorage"}),
    "no starters": ("web", role("starter"), removed, {"wall.anchorage", "wall.no_bars"}),
    "no bars": ("web", lambda bar: True, removed, {"wall.no_bars", "wall.horizontal_steel"}),
    "no ties": ("web", role("hoop"), removed, {"wall.tied_length"}),
    "no hoops": ("confined", role("hoop"), removed, {"wall.confined_length"}),
    "open hoops": ("confined", role("hoop"), unhooked, {"wall.confined_length"}),
    "hoops farther apart": ("confined", role("hoop"), sparser, {"wall.hoop_spacing", "wall.hoop_area"}),
    "hoops thinner": ("confined", role("hoop", "crosstie"), sized("#2"), {"wall.hoop_size", "wall.hoop_area"}),
    "no crossties": ("confined", role("crosstie"), removed, {"wall.hoop_legs", "wall.hoop_area"}),
    "no crossties along a thick wall": (
        "thick",
        lambda bar: bar.role == "crosstie" and np.ptp([x for x, _, _ in bar.points]) > 100,
        removed,
        {"wall.hoop_legs"},
    ),
    "no hoops in the footing": (
        "confined",
        lambda bar: bar.role == "hoop" and bar.points[0][2] < 0,
        removed,
        {"wall.hoops_in_footing"},
    ),
    "hoops farther apart in the footing": (
        "confined",
        lambda bar: bar.role == "hoop" and bar.points[0][2] < 0,
        sparser,
        {"wall.hoops_in_footing"},
    ),
    "stirrups farther apart": ("beam", role("hoop"), sparser, {"coupling.shear", "coupling.stirrup_spacing"}),
    "open stirrups": ("beam", role("hoop"), unhooked, {"coupling.closed_hoops"}),
    "main bars thinner": ("beam", role("top", "bottom"), sized("#3"), {"coupling.bending", "coupling.opening_bars"}),
    "main bars short": ("beam", role("top", "bottom"), clipped(0, 2100, 3900), {"coupling.anchorage"}),
    "jamb bars thinner": ("beam", role("vertical"), sized("#4"), {"wall.jamb_bars"}),
    "no diagonals": ("diagonal", role("diagonal"), removed, {"coupling.needs_diagonals"}),
    "diagonals thinner": ("diagonal", role("diagonal"), sized("#5"), {"coupling.diagonal_shear"}),
    "diagonals short": ("diagonal", role("diagonal", host="A0-1"), shortened, {"coupling.anchorage"}),
    "diagonals unconfined": ("diagonal", sloping_hoop, removed, {"coupling.group_spacing"}),
    "diagonals less confined": ("diagonal", sloping_hoop, sized("#2"), {"coupling.group_hoops"}),
    "no skin bars": ("diagonal", role("skin"), removed, {"coupling.horizontal_steel"}),
    "mesh with no starters": (
        "mesh",
        lambda b: b.role == "starter" and b.size.name == "#3",
        removed,
        {"wall.mesh_joint"},
    ),
    "no corner bars": ("skew", role("anchor"), removed, {"wall.anchors"}),
}


@pytest.mark.parametrize("case", CASES)
def test_spoiled_bars_fail(case):
    name, which, how, expected = CASES[case]
    assert expected <= passing(name).spoiled(which, how).failing


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"size": MESH_SIZES["D-084"]}, "wall.horizontal_steel"),
        ({"lap": 150.0}, "wall.mesh_lap"),
        ({"upright": (0.0, 45.0)}, "wall.mesh_cover"),
    ],
)
def test_spoiled_mesh_fails(change, expected):
    design = passing("mesh")
    meshes = tuple(replace(mesh, **change) for mesh in design.building.meshes)
    assert expected in replace(design, building=replace(design.building, meshes=meshes)).failing


def test_starters_in_the_plane_of_the_mesh_clash_with_it():
    design = passing("mesh")
    assert "wall.mesh_clash" not in {finding.id for finding in design.verdict.findings}
    centred = design.spoiled(
        role("starter"), lambda bar: clipped(1, 0.0, 0.0)(replace(bar, points=bar.points[-2:], radii=()))
    )
    assert ("wall.mesh_clash", "error") in {(finding.id, finding.severity) for finding in centred.verdict.findings}
