"""Beams that an exporter has cut back for a slab. The two are cast as one, so the beam keeps its whole rectangle."""

import re
from collections.abc import Iterator

import numpy as np
import shapely

from bimnsr.importers.ifc.elements import Element
from bimnsr.importers.ifc.planar import polygons
from bimnsr.importers.ifc.runs import Run
from bimnsr.importers.ifc.sections import SAME, Fit, enclosing
from bimnsr.importers.parts import Plate
from bimnsr.model.sections import Rect

SLAB_FIT = 25.0
ACCOUNTED_FOR = 0.8  # of a named section, by the body and the slab together

_TWO_SIZES = re.compile(r"(\d*[.,]?\d+)\s*(?:[cm]?m|\")?\s*[x×*/]\s*(\d*[.,]?\d+)", re.IGNORECASE)
_NAME_UNITS = (1.0, 10.0, 1000.0, 25.4)


class Slabs:
    """The concrete slabs, indexed in plan."""

    def __init__(self, plates: list[Plate]) -> None:
        concrete = [plate for plate in plates if plate.material == "concrete" and plate.thickness]
        self._faces = np.array([(plate.top - (plate.thickness or 0.0), plate.top) for plate in concrete]).reshape(-1, 2)
        self._tree = shapely.STRtree([plate.outline.polygon for plate in concrete])

    def on(self, run: Run) -> list[tuple[float, float]]:
        """The soffit and the top of each slab that a level beam reaches, from the lowest."""
        x0, _, x1, top = run.cut.bounds
        if run.basis[2, 2] or not len(self._faces):
            return []
        middle = run.ends(np.array([(x0 + x1) / 2, top])).mean(axis=0)
        faces = self._faces[self._tree.query(shapely.Point(middle[:2]), "dwithin", x1 - x0)].tolist()
        return sorted((soffit, upper) for soffit, upper in faces if soffit - SLAB_FIT <= top <= upper + SLAB_FIT)


def whole_beam(element: Element, run: Run, slabs: Slabs) -> Fit | None:
    """`None` where the body is the section. A beam wholly under a slab is deepened here only by its name."""
    faces = slabs.on(run)
    if not faces:
        return None
    whole = _as_named(element.description.names, run, faces) or _as_notched(run, faces)
    if whole is None or whole.section.b * whole.section.h - run.cut.area < SAME * whole.section.b:
        return None
    element.note("info", "ifc.notched")
    return whole


def _named_sizes(names: str) -> Iterator[tuple[float, float]]:
    for match in _TWO_SIZES.finditer(names):
        first, second = (float(size.replace(",", ".")) for size in match.groups())
        for unit in _NAME_UNITS:
            yield from ((first * unit, second * unit), (second * unit, first * unit))


def _as_named(names: str, run: Run, faces: list[tuple[float, float]]) -> Fit | None:
    x0, bottom, x1, _ = run.cut.bounds
    for b, h in _named_sizes(names):
        for soffit, top in faces if ACCOUNTED_FOR * b <= x1 - x0 <= b + SAME else ():
            if top - h <= bottom + SLAB_FIT and run.cut.area + b * (top - soffit) >= ACCOUNTED_FOR * b * h:
                base = bottom if abs(top - h - bottom) <= SLAB_FIT else top - h
                return Fit(Rect(float(round(x1 - x0)), float(round(h))), np.array([(x0 + x1) / 2, base + h / 2]))
    return None


def _as_notched(run: Run, faces: list[tuple[float, float]]) -> Fit | None:
    """The rectangle around the widest cut, if all that the typical cut lacks lies above a slab's soffit."""
    x0, y0, x1, y1 = run.widest.bounds
    notches = polygons(shapely.box(x0, y0, x1, y1) - run.cut, least_area=SAME * (x1 - x0))
    lowest = min(soffit for soffit, _ in faces)
    filled = all(notch.bounds[1] >= lowest - SLAB_FIT for notch in notches)
    return enclosing(run.widest) if notches and filled else None
