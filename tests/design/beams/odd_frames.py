"""Seeded frames with ample sections, whose only difficulty is to get the bars past one another."""

from dataclasses import replace

import numpy as np

from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Circle, Rect
from tests.buildings import beam, grid_building


def _grid(random, spans_x, spans_y):
    side, width = random.choice([450.0, 500.0, 600.0]), random.choice([300.0, 350.0, 400.0])
    spans = (random.integers(45, 66, count) * 100.0 for count in (spans_x, spans_y))
    grid = grid_building(*spans, (3000, 3000), Rect(side, side), Rect(width, 500.0))
    ties = [
        beam(m.id.replace("V-", "T-"), (*m.start[:2], 0.0), (*m.end[:2], 0.0), Rect(350.0, 400.0), "tie_beam")
        for m in grid.beams
        if m.level == "N1"
    ]
    return replace(grid, members=(*grid.members, *ties))


def _with_columns(grid, change):
    """`change` gives the fields that the columns of each stack take."""
    changes = {support.at[:2]: change() for support in grid.supports}
    members = (replace(m, **changes[m.start[:2]]) if m.kind == "column" else m for m in grid.members)
    return replace(grid, members=tuple(members))


def skew(seed):
    """Every column is off the grid, so every span is a line of its own."""
    random = np.random.default_rng(seed)
    grid, reach = _grid(random, 2, 1), random.choice([120, 400, 800])
    plan = {s.at[:2]: tuple((s.at[:2] + random.uniform(-reach, reach, 2)).round().tolist()) for s in grid.supports}

    def moved(point):
        return (*plan[point[:2]], point[2])

    return replace(
        grid,
        members=tuple(replace(m, start=moved(m.start), end=moved(m.end)) for m in grid.members),
        slabs=tuple(replace(s, outline=Outline(tuple(plan[at] for at in s.outline.outer))) for s in grid.slabs),
        supports=tuple(replace(support, at=moved(support.at)) for support in grid.supports),
    )


def out_of_line(seed):
    """Long straight beams, through columns of several sizes that stand a little to either side."""
    random = np.random.default_rng(seed)

    def change():
        offset = (*random.uniform(-70, 70, 2).round().tolist(), 0.0)
        section = Rect(*random.choice([450.0, 500.0, 600.0, 700.0], 2).tolist())
        return {"section": section, "start_offset": offset, "end_offset": offset}

    return _with_columns(_grid(random, 4, 1), change)


def turned(seed):
    """Straight beams through columns that are round, or turned against them."""
    random = np.random.default_rng(seed)

    def change():
        if random.random() < 0.3:
            return {"section": Circle(random.choice([550.0, 650.0]))}
        return {"rotation": random.choice([0.0, random.uniform(-0.5, 0.5)])}

    return _with_columns(_grid(random, 3, 1), change)


def narrowing(seed):
    """The columns of the upper storey are smaller, and flush with one corner or centred."""
    random = np.random.default_rng(seed)
    grid = _grid(random, 3, 1)
    lower = _with_columns(grid, lambda: {"section": Rect(*random.choice([500.0, 600.0, 700.0], 2).tolist())})

    def upper(column):
        steps = random.choice([0.0, 50.0, 100.0, 150.0], 2)
        offset = (*(steps / 2 * random.integers(-1, 2, 2)).tolist(), 0.0)
        section = Rect(*(np.array([column.section.b, column.section.h]) - steps).clip(400.0).tolist())
        offset = offset if min(section.b, section.h) > 400 else column.start_offset
        return replace(column, section=section, start_offset=offset, end_offset=offset)

    return replace(lower, members=tuple(upper(m) if m.id[0] == "C" and m.level == "N2" else m for m in lower.members))
