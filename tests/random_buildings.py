"""Seeded buildings with a little of everything that a real frame has."""

from dataclasses import replace

import numpy as np

from bimnsr.model.floors import Slab
from bimnsr.model.foundations import Support
from bimnsr.model.geometry import Outline
from bimnsr.model.loads import LineLoad, PointLoad
from bimnsr.model.members import Modifiers
from bimnsr.model.sections import Circle, Rect, Tee
from tests.buildings import CONCRETE, beam, grid_building


def irregular_building(seed):
    """Skew bays, a cantilever, a missing panel, a sloped roof with no diaphragm, releases and uneven supports."""
    random = np.random.default_rng(seed)
    grid = grid_building(
        random.integers(40, 65, 2) * 100, random.integers(40, 60, 2) * 100, random.integers(28, 40, 3) * 100
    )
    plan = {s.at[:2]: tuple((s.at[:2] + random.uniform(-500, 500, 2)).round().tolist()) for s in grid.supports}
    depth = {place: float(random.choice([0, 0, -400, -900])) for place in plan}
    roof = grid.levels[-1].elevation

    def moved(point):
        x, y = plan[point[:2]]
        return x, y, depth[point[:2]] if point[2] == 0 else point[2] + round(0.06 * y) * (point[2] == roof)

    members = [_varied(replace(m, start=moved(m.start), end=moved(m.end)), random) for m in grid.members]
    slabs = [
        replace(slab, outline=Outline(tuple(plan[corner] for corner in slab.outline.outer)))
        for slab in grid.slabs
        if not slab.roof
    ]
    del slabs[random.integers(len(slabs))]
    supports = [Support(moved(support.at), _springs(random)) for support in grid.supports]

    edge = next(m for m in members if m.id == "V-C1-C2-N1")
    tips = [(x + 1500, y, z) for x, y, z in (edge.start, edge.end)]
    members += [beam("K1", edge.start, tips[0]), beam("K2", edge.end, tips[1]), beam("K3", *tips, Rect(200, 400))]
    corners = tuple(point[:2] for point in (edge.start, *tips, edge.end))
    slabs.append(Slab("L-K", "N1", Outline(corners), edge.start[2], 120.0, "solid", CONCRETE))

    beams = [m for m in members if m.id.startswith("V")]
    loaded = [beams[index] for index in random.choice(len(beams), 4, replace=False)]
    loads = [PointLoad("D", tuple(m.axes.to_outer([0.3 * m.length, 0, 0]).tolist()), 25e3) for m in loaded[:2]]
    loads += [LineLoad("D", m.start, tuple(m.axes.to_outer([0.6 * m.length, 0, 0]).tolist()), 9.0) for m in loaded[2:]]
    return replace(grid, members=tuple(members), slabs=tuple(slabs), supports=tuple(supports), loads=tuple(loads))


def _varied(member, random):
    b, h = (random.integers(7, 13, 2) * 50.0).tolist()
    modifiers = Modifiers(*random.uniform(0.4, 1.0, 4).tolist()) if random.random() < 0.3 else Modifiers()
    if member.kind == "column":
        section = (Rect(b, h), Rect(h, b), Circle(b), Tee(b + 200, h + 200, 300, 250))[random.integers(4)]
        return replace(member, section=section, rotation=random.uniform(-0.6, 0.6), modifiers=modifiers)
    releases = [[(), (), (), (), (), ("my",), ("my", "mz"), ("torsion",)][i] for i in random.integers([8, 7])]
    return replace(
        member, section=Rect(b - 100, h), modifiers=modifiers, start_releases=releases[0], end_releases=releases[1]
    )


def _springs(random):
    choices = ((None,) * 6, (None, None, None, 0.0, 0.0, None), (4e5, 3e5, 9e5, 2e11, 3e11, 1e11))
    return choices[random.integers(3)]
