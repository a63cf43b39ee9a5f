"""Single floors for the load path, and ways to read loads back. Lengths are in mm; 1 N/mm is 1 kN/m."""

from dataclasses import replace

import numpy as np

from bimnsr.analysis.gravity import gravity_loads
from bimnsr.model.building import Building, Level
from bimnsr.model.floors import Slab
from bimnsr.model.foundations import Support
from bimnsr.model.geometry import Outline
from tests.buildings import CONCRETE, beam, column, settings

Z = 3000.0
BARE = {"live": 2, "finishes": 0, "partitions": 0}


def slab(id, outline, system="solid", thickness=150.0, **more):
    shape = outline if isinstance(outline, Outline) else Outline(tuple(outline))
    return Slab(id, "N1", shape, Z, thickness, system, CONCRETE, **more)


def around(*corners, names=None):
    """Beams from each corner to the next, by name."""
    sides = zip(corners, [*corners[1:], corners[0]], strict=True)
    return dict(zip(names or [f"side{i}" for i in range(len(corners))], sides, strict=True))


def rectangle(width, depth):
    return around((0, 0), (width, 0), (width, depth), (0, depth), names=("south", "east", "north", "west"))


def floor(beams, slabs, columns=None, **more):
    """Beams by name on columns, which by default stand at all their ends."""
    places = columns or list(dict.fromkeys(point for ends in beams.values() for point in ends))
    members = [column(f"C{i}", *place, 0.0, Z, level="N1") for i, place in enumerate(places)]
    members += [beam(name, (*min(ends), Z), (*max(ends), Z), level="N1") for name, ends in beams.items()]
    supports = tuple(Support((*place, 0.0)) for place in places)
    return Building("floor", (Level("N0", 0.0), Level("N1", Z)), tuple(members), supports, slabs=tuple(slabs), **more)


def panel(width=6000, depth=4000, system="solid", **more):
    """One bay. Keywords go to the slab if it has such a field, and otherwise to the building."""
    own = {key: more.pop(key) for key in list(more) if key in Slab.__slots__}
    one = replace(slab("S", Outline.box(0, 0, width, depth), system), **own)
    return floor(rectangle(width, depth), [one], **more)


def loads_of(building, **loads):
    """With 2 kPa of live load and nothing else on the slabs, unless told otherwise."""
    return gravity_loads(building, settings(loads=BARE | loads))


def forces(building, gravity, case="L"):
    """kN on each member that has any."""
    totals = np.zeros(len(gravity.live_reduction))
    for loads in (loads for loads in gravity.sets if loads.case == case):
        np.add.at(totals, loads.lines.member, loads.lines.forces)
        np.add.at(totals, loads.points.member, loads.points.force)
    return {
        member.id: total / 1e3 for member, total in zip(building.members, totals, strict=False) if abs(total) > 1e-3
    }


def along(building, gravity, member, x, case="L"):
    """The intensity and the torque at a distance from a member's start."""
    number = [m.id for m in building.members].index(member)
    intensity = torque = 0.0
    for lines in (loads.lines for loads in gravity.sets if loads.case == case):
        for i in np.flatnonzero((lines.member == number) & (lines.x[:, 0] <= x) & (x < lines.x[:, 1])):
            intensity += np.interp(x, lines.x[i], lines.w[i])
            torque += lines.torque[i]
    return intensity, torque


def first_moment(building, gravity, case="L"):
    """Σ force·(x, y) of all that acts on the members, with torques and moments counted as levers."""
    starts, ends = (np.array([getattr(m, end) for m in building.members], dtype=float) for end in ("start", "end"))
    ways = ((ends - starts) / np.linalg.norm(ends - starts, axis=1)[:, None])[:, :2]
    total, moment = np.zeros(2), np.zeros(2)
    for loads in (loads for loads in gravity.sets if loads.case == case):
        lines, points = loads.lines, loads.points
        length = lines.x[:, 1] - lines.x[:, 0]
        about_start = lines.forces * lines.x[:, 0] + length**2 * (lines.w[:, 0] + 2 * lines.w[:, 1]) / 6
        total += lines.forces @ starts[lines.member, :2] + about_start @ ways[lines.member]
        total += points.force @ (starts[points.member, :2] + points.x[:, None] * ways[points.member])
        moment += (lines.torque * length) @ ways[lines.member] + points.moment.sum(axis=0)
    return total + np.array([moment[1], -moment[0]])


def taken_off(gravity, source, case="D"):
    return sum(item.force for item in gravity.take_off if (item.source, item.case) == (source, case)) / 1e3


def said(gravity):
    return {finding.id.removeprefix("gravity."): finding for finding in gravity.findings}
