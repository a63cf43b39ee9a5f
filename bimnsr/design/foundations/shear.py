"""One-way shear and punching, which the concrete of a footing resists alone (C.11.11, C.15.5)."""

from collections.abc import Iterator
from itertools import combinations, product

import numpy as np
import shapely

from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.plan import Plan, beyond, chords
from bimnsr.design.foundations.reactions import PileGroup
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array
from bimnsr.model.units import KN, KN_M, MM, MPA, NONE
from bimnsr.nsr10 import punching, strength_factors
from bimnsr.nsr10.shear import concrete_shear

HAIR = 0.01  # keeps a critical section from lying exactly on an edge


def one_way_shear(loaded: LoadedFooting, axis: int, d: float) -> Iterator[Check]:
    """Across the whole width, at d from each face (C.11.11.1.1); at the face of a column that pulls (C.11.1.3)."""
    plan, response, footing = loaded.plan, loaded.strength, loaded.footing
    faces = loaded.faces[:, :, axis]
    pulling = response.loads.forces.min(axis=1, initial=0.0) < 0
    stations = np.concatenate([(faces + np.array([-d, d])).ravel(), faces.ravel()])
    counts = np.repeat([np.ones_like(pulling), pulling], faces.size, axis=0).T
    widths = plan.widths(axis, stations)
    real = (widths > d / 2) & counts.any(axis=0)
    if not real.any():
        return
    stations, widths = stations[real], widths[real]
    shears = np.abs(response.net_upward(beyond(axis, stations))[..., 0]) * counts[:, real]
    state, cut = np.unravel_index((shears / widths).argmax(), shears.shape)
    fc, phi = footing.concrete.fc, strength_factors.SHEAR
    yield Check(
        "footing.shear",
        footing.id,
        "C.11.11.1.1",
        float(shears[state, cut]),
        phi * concrete_shear(fc, float(widths[cut]), d),
        KN,
        {"phi": (phi, NONE), "fc": (fc, MPA), "b": (float(widths[cut]), MM), "d": (d, MM)},
        response.combinations[state].name,
        plan.place(np.eye(2)[axis] * stations[cut], footing.top),
    )


def punching_shear(loaded: LoadedFooting, d: float) -> Iterator[Check]:
    """Around each column and pile, and around two columns whose critical sections meet."""
    columns = loaded.boxes.columns
    reach = np.array([[-d / 2], [d / 2]])
    areas = [*columns]
    for a, b in combinations(columns, 2):
        if np.all(np.maximum(a[0], b[0]) - np.minimum(a[1], b[1]) < d):
            areas.append(np.array([np.minimum(a[0], b[0]), np.maximum(a[1], b[1])]))
    if isinstance(ground := loaded.strength.ground, PileGroup):
        half = ground.diameter * np.sqrt(np.pi) / 4
        areas += [centre + np.array([[-half], [half]]) for centre in ground.centres]
    sections = [(area, *found) for area in areas for found in _critical_sections(loaded.plan, area + reach)]
    if sections:
        net = loaded.strength.net_upward(np.array([box for _, box, _ in sections]))
        for number, (area, _, sides) in enumerate(sections):
            yield _punching_check(loaded, d, area, sides, -net[:, number])


def _punching_check(loaded: LoadedFooting, d: float, area: Array, sides: Array, inside: Array) -> Check:
    """`inside` is the downward resultant of all that acts within the section."""
    perimeter, centroid, _ = punching.section_properties(sides, d)
    force = inside[:, 0]
    moments = inside[:, 1:] - force[:, None] * centroid
    stresses = np.abs(force[:, None] / (perimeter * d) + punching.moment_stresses(sides, d, moments)).max(axis=1)
    state = int(stresses.argmax())
    aspect = float(np.ptp(area, axis=0).max() / np.ptp(area, axis=0).min())
    position = punching.position_factor(len(sides))
    fc, phi = loaded.footing.concrete.fc, strength_factors.SHEAR
    vc = punching.concrete_stress(fc, d, perimeter, aspect, position)
    inputs = {
        "Vu": (abs(float(force[state])), KN),
        "Mx": (float(moments[state, 0]), KN_M),
        "My": (float(moments[state, 1]), KN_M),
        "bo": (perimeter, MM),
        "d": (d, MM),
        "vM": (float(stresses[state] - abs(force[state]) / (perimeter * d)), MPA),
        "beta": (aspect, NONE),
        "alpha": (position, NONE),
        "fc": (fc, MPA),
        "vc": (vc, MPA),
        "phi": (phi, NONE),
    }
    name = loaded.strength.combinations[state].name
    place = loaded.plan.place(area.mean(axis=0), loaded.footing.top)
    return Check(
        "footing.punching", loaded.footing.id, "C.11.11.7.2", float(stresses[state]), phi * vc, MPA, inputs, name, place
    )


def _critical_sections(plan: Plan, box: Array) -> Iterator[tuple[Array, Array]]:
    """The box with its sides in concrete, and each shorter section that opens to a nearby edge (C.11.11.1.2).

    A section that spans the footing from edge to edge is left to one-way shear.
    """
    middle, size = box.mean(axis=0), box[1] - box[0]
    options: list[list[tuple[float, float]]] = []
    for axis in (0, 1):
        _, stretches = chords(plan.polygon, 1 - axis, middle[1 - axis : 2 - axis])
        low, high = box[0, axis] - HAIR, box[1, axis] + HAIR
        options.append([(low, high)])
        for start, end in stretches[(stretches[:, 0] <= middle[axis]) & (middle[axis] <= stretches[:, 1])]:
            if start > low and end < high:
                return
            options[-1] += [(start - HAIR, high)] if 0 < low - start < size[1 - axis] / 2 else []
            options[-1] += [(low, end + HAIR)] if 0 < end - high < size[1 - axis] / 2 else []
    closed = np.inf
    for number, limits in enumerate(product(*options)):
        tried = np.array(limits).T
        sides = _sides_in_concrete(plan, tried)
        spans = np.abs(sides[:, 1] - sides[:, 0]).sum(axis=0)
        if spans.min() > 0 and (number == 0 or spans.sum() < closed):
            yield tried, sides
        closed = spans.sum() if number == 0 else closed


def _sides_in_concrete(plan: Plan, box: Array) -> Array:
    (x0, y0), (x1, y1) = box
    ring = np.array([(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)])
    lines = shapely.linestrings(np.stack([ring[:-1], ring[1:]], axis=1))
    parts = shapely.get_parts(shapely.intersection(plan.polygon, lines))
    return shapely.bounds(parts[shapely.length(parts) > 1]).reshape(-1, 2, 2)
