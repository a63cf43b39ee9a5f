"""Changes to the grid building that the seismic tests share."""

from dataclasses import replace

from bimnsr.analysis import analyse
from bimnsr.model.forces import EndStrength
from bimnsr.model.geometry import Outline
from bimnsr.model.loads import PointLoad
from bimnsr.model.members import Modifiers
from tests.buildings import CONCRETE, grid_building, settings

STIFF = 1e5


def structure(building, grade="DMO", strengths=None, site=None, **seismic):
    (only,) = analyse(building, settings(grade, seismic=seismic, site=site or {}), strengths).structures
    return only


def present(found):
    return [test.code for test in found.irregularities if test.present]


def findings(analysis):
    return {finding.id: finding for finding in analysis.verdict.findings}


def check(analysis, name, member=None):
    return next(c for c in analysis.verdict.checks if c.id == name and member in (None, c.member))


def changed(building, chosen, **fields):
    return replace(building, members=tuple(replace(m, **fields) if chosen(m) else m for m in building.members))


def without(building, members=lambda member: False, slabs=lambda slab: False):
    kept = tuple(member for member in building.members if not members(member))
    return replace(building, members=kept, slabs=tuple(slab for slab in building.slabs if not slabs(slab)))


def loaded(building, *loads):
    """Each load is a place and a dead weight."""
    return replace(building, loads=building.loads + tuple(PointLoad("D", at, force) for at, force in loads))


def mapped(building, move, prefix=""):
    """With every plan place (x, y) taken to `move(x, y)`."""

    def point(p):
        return (*map(float, move(p[0], p[1])), *p[2:])

    members = (replace(m, id=prefix + m.id, start=point(m.start), end=point(m.end)) for m in building.members)
    slabs = (replace(s, id=prefix + s.id, outline=Outline(tuple(map(point, s.outline.outer)))) for s in building.slabs)
    supports = (replace(support, at=point(support.at)) for support in building.supports)
    return replace(building, members=tuple(members), slabs=tuple(slabs), supports=tuple(supports), axes=())


def together(first, second):
    parts = {name: getattr(first, name) + getattr(second, name) for name in ("members", "slabs", "supports")}
    return replace(first, **parts)


def shear_building(storeys=(3000,), side=6000, **more):
    """One square bay whose beams do not bend and whose columns neither shorten nor resist twisting."""
    building = grid_building((side,), (side,), storeys, **more)
    building = changed(building, lambda m: m.kind == "column", modifiers=Modifiers(axial=STIFF, torsion=0))
    return changed(building, lambda m: m.kind != "column", concrete=replace(CONCRETE, ec=STIFF * CONCRETE.ec))


def column_stiffness(height=3000, side=450, modulus=4700 * 28**0.5, cracking=1.0):
    """Of a square column held at both ends: h³/12EI + h/(G·5A/6), inverted."""
    return 1 / (height**3 / (modulus * cracking * side**4) + height / (modulus / 2.4 * side**2 * 5 / 6))


def strengths_of(building, moment):
    """`moment(member)` in every sense at both ends."""
    return {m.id: (EndStrength(*[moment(m)] * 4),) * 2 for m in building.members}
