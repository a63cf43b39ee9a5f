"""Slabs on columns taken out to the faces of their edge columns, so that their bars can be anchored there."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.floors.lines import edges
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, warning
from bimnsr.model.floor_plates import footprint, joined, polygons_of
from bimnsr.model.floors import Slab
from bimnsr.model.geometry import Outline
from bimnsr.model.slab_strips import bare_columns
from bimnsr.settings import Settings

SLIGHT = 10.0


def with_flush_edges(building: Building, settings: Settings) -> tuple[Building, tuple[Finding, ...]]:
    columns, grown = bare_columns(building), dict[str, Slab]()
    for z in dict.fromkeys(column.end[2] for column in columns):
        slabs = [slab for slab in building.slabs if abs(slab.elevation - z) <= SLIGHT and slab.system != "on_grade"]
        plans = [footprint(column) for column in columns if column.end[2] == z]
        floor = joined(slab.outline.polygon for slab in slabs)
        rims = list(_rims(floor, plans))
        for slab in (
            s for s in slabs if s.system in ("solid", "waffle") and (settings.sizing.mode != "keep" or s.proposed)
        ):
            own = shapely.orient_polygons(slab.outline.polygon)
            added = [
                part.buffer(-reach, single_sided=True)
                for line, reach in rims
                for part in map(shapely.LineString, edges(own))
                if line.covers(part)
            ]
            if added:
                corners = (plan for plan in plans if plan.intersects(own))
                more = joined([*added, *corners]).difference(floor)
                whole = max(polygons_of(joined([own, more])), key=lambda part: part.area)
                grown[slab.id], floor = replace(slab, outline=Outline.of(whole)), joined([floor, whole])
    if not grown:
        return building, ()
    said = warning("floors.edges_extended", count=len(grown))
    said = said.about(members=grown, source_ids=(slab.source_id for slab in grown.values()))
    return replace(building, slabs=tuple(grown.get(slab.id, slab) for slab in building.slabs)), (said,)


def _rims(floor: BaseGeometry, columns: Sequence[shapely.Polygon]) -> Iterator[tuple[shapely.Polygon, float]]:
    """A narrow band along each outer edge that passes through columns, and the least that those stand out beyond it."""
    filled = shapely.MultiPolygon([shapely.Polygon(part.exterior) for part in polygons_of(floor)])
    for start, end in edges(shapely.orient_polygons(filled)):
        line, outward = shapely.LineString([start, end]), (end - start)[::-1] * (1, -1) / np.linalg.norm(end - start)
        cut = (column for column in columns if column.intersection(line).length > SLIGHT)
        reach = min((float(((shapely.get_coordinates(c) - start) @ outward).max()) for c in cut), default=0.0)
        if reach > SLIGHT:
            yield line.buffer(SLIGHT), reach
