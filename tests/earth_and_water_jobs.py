"""Retaining walls and tanks made from their tables, alone or with a small frame."""

from dataclasses import replace

import numpy as np

from bimnsr.design.clashes import clashes
from bimnsr.design.covers import verify_cover
from bimnsr.model.building import Building, Level
from bimnsr.nsr10.materials import BAR_SIZES
from bimnsr.project.retaining_and_tanks import with_retaining_and_tanks
from bimnsr.project.schema import ProjectFile
from tests.buildings import TOWNS

EARTH = {"weight": 18, "friction_angle": 32, "surcharge": 10}
CANTILEVER = {"kind": "cantilever", "line": [[0.0, 0.0], [0.0, 8.0]], "earth_side": "right", "top": 3.0, "earth": EARTH}
TANK = {"area": [[0.0, 0.0], [4.0, 3.0]], "bottom": 0.0, "height": 2.5, "water": 2.2}
NOTHING = Building("lot", (Level("N0", 0.0),), (), ())


def project(grade="DMO", **tables):
    base = {
        "format": 1,
        "site": {"municipality": TOWNS[grade], "soil": "D", "use_group": "I"},
        "loads": {"occupancy": "housing"},
        "soil": {"bearing": 250, "base_friction": 0.5},
    }
    return ProjectFile.model_validate(base | tables)


def one_wall(grade="DMO", tables=None, **keys):
    """The wall as it is read, and the settings."""
    settings = project(grade, retaining_walls=[CANTILEVER | keys], **(tables or {}))
    return with_retaining_and_tanks(NOTHING, settings).retaining_walls[0], settings


def one_tank(grade="DMO", tables=None, **keys):
    settings = project(grade, tanks=[TANK | keys], **(tables or {}))
    return with_retaining_and_tanks(NOTHING, settings).tanks[0], settings


def failing(checks):
    return {(check.id, check.clause) for check in checks if not check.ok}


def badly_placed(bars, settings, **elements):
    """The clashes among bars, and their faults of cover in some elements."""
    return [*clashes(bars), *verify_cover(replace(NOTHING, **elements), bars, settings).failing]


def spoiled(bars, chosen, change):
    """The bars with `change` made to those that are `chosen`. A change to `None` removes a set."""
    assert any(map(chosen, bars))
    return [made for bar in bars if (made := change(bar) if chosen(bar) else bar)]


def moved(bar, by):
    return replace(bar, points=tuple(tuple((np.array(point) + by).tolist()) for point in bar.points))


def thinned(bar, name="#3"):
    return replace(bar, size=BAR_SIZES[name])


def halved(bar):
    return replace(bar, count=(bar.count + 1) // 2, step=tuple(2 * value for value in bar.step))
