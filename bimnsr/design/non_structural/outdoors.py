"""Whether a wall faces the weather, and whether it stands on the ground."""

import numpy as np
import shapely

from bimnsr.design.non_structural.surroundings import Block, Surroundings, strip_of
from bimnsr.model.building import Building
from bimnsr.model.geometry import Array
from bimnsr.model.masonry import Panel, Role

BESIDE = 400.0  # from a wall's face to the point that is taken for that side of it
OVERHANG = 2500.0  # the deepest eave or balcony behind which a wall is still a façade
HEADROOM = 500.0
GRADE = 500.0


class Outdoors:
    def __init__(self, building: Building) -> None:
        carried = [slab for slab in building.slabs if slab.system != "on_grade"]
        self._floors = Surroundings(Block(s.outline.polygon, s.elevation - s.thickness, s.elevation) for s in carried)
        self._walls = Surroundings(Block(strip_of(w), w.bottom, w.top) for w in building.walls if w.length > 1)
        on_grade = (slab.elevation for slab in building.slabs if slab.system == "on_grade")
        self._ground = max([building.levels[0].elevation, *on_grade]) + GRADE

    def role(self, panel: Panel) -> Role:
        """An outer wall that is free at its top is a parapet, unless it is under a window."""
        if not any(self._open(panel, side) for side in (-1, 1)):
            return "partition"
        return "parapet" if panel.support == "free" and not panel.wall.openings else "facade"

    def on_ground(self, panel: Panel) -> bool:
        middle = shapely.Point(self._beside(panel, np.zeros(1))[0])
        under = self._floors.near(middle, -np.inf, panel.bottom)
        return panel.bottom <= self._ground and not any(block.plan.intersects(middle) for block in under)

    def _open(self, panel: Panel, side: int) -> bool:
        """Whether the sky is reached on that side, within an overhang and before another wall."""
        offsets = panel.wall.thickness / 2 + np.array([1.0, *np.linspace(BESIDE, OVERHANG, 6)])
        places = self._beside(panel, side * offsets)
        ray, z = shapely.LineString(places[[0, -1]]), panel.bottom + HEADROOM
        start = shapely.Point(places[0])
        met = [block.plan.intersection(ray) for block in self._walls.near(ray, z, z + 1)]
        free = min((start.distance(part) for part in met if not part.is_empty), default=np.inf)
        roofs = [block.plan for block in self._floors.near(ray, z, np.inf)]
        reached = places[1:][offsets[1:] - offsets[0] < free]
        return any(not shapely.intersects_xy(roofs, x, y).any() if roofs else True for x, y in reached.tolist())

    @staticmethod
    def _beside(panel: Panel, offsets: Array) -> Array:
        local = np.outer(offsets, (1.0, 0.0, 0.0)) + np.array([0.0, (panel.near + panel.far) / 2, 0.0])
        return panel.wall.axes.to_outer(local)[:, :2]
