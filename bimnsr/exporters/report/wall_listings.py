"""The rows of the annexes for structural walls: what was modelled, and the forces that came out."""

from collections.abc import Iterator

import numpy as np

from bimnsr.exporters.report.document import Row
from bimnsr.exporters.report.dossier import Dossier
from bimnsr.model.forces import MY, MZ, VY, VZ, Effects, P, T
from bimnsr.model.piers import piers, spandrels
from bimnsr.model.units import KN

INPUT_HEAD = (
    "Muro",
    "Xi",
    "Yi",
    "Xj",
    "Yj",
    "Z inf.",
    "Z sup.",
    "e (cm)",
    "f'c (MPa)",
    "D (kN)",
    "L (kN)",
    "Aberturas",
)
_SHOWN = {"P i": (0, P), "P j": (-1, P), "Vy i": (0, VY), "Vz i": (0, VZ), "T i": (0, T)}
_SHOWN |= {"My i": (0, MY), "My j": (-1, MY), "Mz i": (0, MZ), "Mz j": (-1, MZ)}
FORCES_HEAD = ("Sección", "Caso", *(f"{name:>8}" for name in _SHOWN))
STATIONS, COMPONENTS = map(list, zip(*_SHOWN.values(), strict=True))


def input_rows(dossier: Dossier) -> list[Row]:
    walls = dossier.building.walls
    loads = np.zeros((2, len(walls)))
    for one in (one for one in dossier.design.analysis.loads if one.case in ("D", "L", "Lr")):
        total, on_walls = loads[int(one.case != "D")], one.walls
        total += on_walls.weights
        np.add.at(total, on_walls.lines.member, on_walls.lines.forces)
        np.add.at(total, on_walls.points.member, on_walls.points.force)
    return [
        Row(
            [
                wall.id,
                *(f"{value / 1000:z.3f}" for value in (*wall.start, *wall.end, wall.bottom, wall.top)),
                f"{wall.thickness / 10:g}",
                f"{wall.concrete.fc:.1f}" if wall.concrete else "mamp.",
                *(f"{KN.of(force):z.1f}" for force in forces),
                " ".join(f"{(o.end - o.start) / 1000:.2f}×{(o.top - o.bottom) / 1000:.2f}" for o in wall.openings),
            ]
        )
        for wall, forces in zip(walls, loads.T.tolist(), strict=True)
        if wall.structural
    ]


def sections(dossier: Dossier) -> Iterator[tuple[str, Effects]]:
    """Each pier, its legs if it has several, and then the spandrels."""
    forces = dossier.design.analysis.forces.walls
    upright: list[str] = []
    for pier in piers(dossier.building):
        upright += [pier.id, *(leg.id for leg in pier.legs if len(pier.legs) > 1)]
    for name in (*upright, *(spandrel.id for spandrel in spandrels(dossier.building))):
        if name in forces:
            yield name, forces[name].effects
