"""The welded mesh between the edges of a wall."""

import math
from collections.abc import Iterator, Mapping

import shapely

from bimnsr.design.walls.boundaries import yields
from bimnsr.design.walls.cores import UNDER_SLAB_BARS
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.loading import Loading
from bimnsr.design.walls.reinforcing.flats import rounded_up
from bimnsr.design.walls.reinforcing.layout import Layout
from bimnsr.design.walls.steel import wire_lap
from bimnsr.model.floor_plates import polygons_of
from bimnsr.model.geometry import Outline
from bimnsr.model.meshes import WeldedMesh


def meshes_of(layout: Layout, loading: Loading, layouts: Mapping[Limb, Layout]) -> Iterator[WeldedMesh]:
    """Each goes on through the floor by a lap, if the wall does. Its wires count for no more than the bars' fy."""
    fy = loading.settings.materials.fy
    for limb in layout.core.limbs:
        if not (size := layout.choices[limb].web.mesh):
            continue
        lap = rounded_up(wire_lap(size, fy, limb.fc, yielding=yields(limb, loading)))
        upper = loading.cores.over(limb)
        goes_on = upper is not None and upper in layouts and layouts[upper].mesh_spans(upper)
        height = limb.top - limb.foot + (lap if goes_on else -UNDER_SLAB_BARS)
        holes = [shapely.box(h.start, h.bottom - limb.foot, h.end, h.top - limb.foot) for h in limb.holes]
        holes = [hole.buffer(layout.cover, join_style="mitre") for hole in holes]
        angle = math.atan2(limb.line.along[1], limb.line.along[0])
        for start, end in layout.mesh_spans(limb):
            for part in polygons_of(shapely.box(start, 0.0, end, height).difference(shapely.union_all(holes))):
                for t in layout.mesh_planes(limb):
                    x, y = limb.line.plan([0.0, t]).tolist()
                    yield WeldedMesh(
                        limb.host((start + end) / 2), size, fy, Outline.of(part), limb.foot, angle, lap, (x, y)
                    )
