"""Small buildings and settings for tests, built straight from the model's classes."""

from itertools import accumulate, pairwise, product

from bimnsr.model.building import Building, GridAxis, Level
from bimnsr.model.floors import Slab
from bimnsr.model.foundations import Support
from bimnsr.model.geometry import Outline
from bimnsr.model.materials import Concrete
from bimnsr.model.members import Member
from bimnsr.model.sections import Rect
from bimnsr.nsr10.materials import elastic_modulus
from bimnsr.settings import Settings

CONCRETE = Concrete(28.0, elastic_modulus(28.0))
TOWNS = {"DMI": "Cartagena", "DMO": "Medellín", "DES": "Bucaramanga"}


def settings(grade="DMO", **tables):
    """Housing on soil D in a town whose hazard zone asks for `grade`. Keyword tables add to these."""
    base = {
        "site": {"municipality": TOWNS[grade], "soil": "D", "use_group": "I"},
        "loads": {"occupancy": "housing"},
        "soil": {"bearing": 250},
    }
    merged = {name: base[name] | table if name in base else table for name, table in tables.items()}
    return Settings.model_validate(base | merged)


def column(id, x, y, bottom, top, section=Rect(450, 450), **more):
    return Member(id, "column", (x, y, bottom), (x, y, top), section, CONCRETE, **more)


def beam(id, start, end, section=Rect(350, 450), kind="beam", **more):
    hang = (0.0, 0.0, -section.h / 2)
    return Member(id, kind, start, end, section, CONCRETE, start_offset=hang, end_offset=hang, flush=(0, 1), **more)


def grid_building(
    spans_x=(5000, 5000),
    spans_y=(4500, 4500),
    storeys=(3000, 3000),
    columns=Rect(450, 450),
    beams=Rect(350, 450),
    slab=120.0,
):
    """A regular frame on fixed bases with solid slabs. Ids are like C-A1-N1, V-A1-B1-N1 and L-A1-N1."""
    xs, ys, zs = (list(accumulate(sizes, initial=0.0)) for sizes in (spans_x, spans_y, storeys))
    name = {(x, y): f"{chr(65 + i)}{j + 1}" for (i, x), (j, y) in product(enumerate(xs), enumerate(ys))}
    runs = [((a, y), (b, y)) for y in ys for a, b in pairwise(xs)]
    runs += [((x, a), (x, b)) for x in xs for a, b in pairwise(ys)]
    members, slabs = [], []
    for number, (below, z) in enumerate(pairwise(zs), 1):
        level = f"N{number}"
        members += [column(f"C-{name[p]}-{level}", *p, below, z, columns, level=level, group="columns") for p in name]
        members += [
            beam(f"V-{name[a]}-{name[b]}-{level}", (*a, z), (*b, z), beams, level=level, group="beams") for a, b in runs
        ]
        for (x0, x1), (y0, y1) in product(pairwise(xs), pairwise(ys)):
            panel = Outline.box(x0, y0, x1, y1)
            slabs.append(Slab(f"L-{name[x0, y0]}-{level}", level, panel, z, slab, "solid", CONCRETE, roof=z == zs[-1]))
    axes = [GridAxis(chr(65 + i), (x, ys[0]), (x, ys[-1])) for i, x in enumerate(xs)]
    axes += [GridAxis(str(j + 1), (xs[0], y), (xs[-1], y)) for j, y in enumerate(ys)]
    return Building(
        name="grid",
        levels=tuple(Level(f"N{number}", z) for number, z in enumerate(zs)),
        members=tuple(members),
        supports=tuple(Support((*p, 0.0)) for p in name),
        axes=tuple(axes),
        slabs=tuple(slabs),
    )
