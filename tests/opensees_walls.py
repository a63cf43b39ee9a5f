"""Walls in OpenSeesPy's ASDShellQ4, on a fine and even mesh of their own, as an independent check of ours."""

from itertools import pairwise

import numpy as np
import pytest


class OpenSeesWalls:
    """Walls whose edges and openings lie on multiples of `size`, under a rigid floor at each of `centres`."""

    def __init__(self, walls, centres, size):
        self.ops = ops = pytest.importorskip("openseespy.opensees")
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self.node, self.quads, self._on_piers = {}, [], set()
        for number, wall in enumerate(walls, 1):
            ops.section("ElasticMembranePlateSection", number, wall.concrete.ec, 0.2, wall.thickness, 0.0)
            self._mesh(wall, number, size)
        for point, tag in self.node.items():
            if point[2] == 0:
                ops.fix(tag, *[1] * 6)
        self.masters = list(range(len(self.node) + 1, len(self.node) + 1 + len(centres)))
        for master, centre in zip(self.masters, centres, strict=True):
            ops.node(master, *map(float, centre))
            ops.fix(master, 0, 0, 1, 1, 1, 0)
            ops.rigidDiaphragm(3, master, *sorted(self.node[p] for p in self._on_piers if p[2] == centre[2]))
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("UmfPack")
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        ops.timeSeries("Constant", 1)

    def solve(self, actions):
        """From Fx, Fy and Mz on each floor to its ux, uy and rz."""
        ops = self.ops
        ops.remove("loadPattern", 1)
        ops.pattern("Plain", 1, 1)
        for master, (fx, fy, mz) in zip(self.masters, np.reshape(actions, (-1, 3)).tolist(), strict=True):
            ops.load(master, fx, fy, 0.0, 0.0, 0.0, mz)
        assert ops.analyze(1) == 0
        return np.array([ops.nodeDisp(master) for master in self.masters])[:, [0, 1, 5]]

    def periods(self, masses):
        """`masses` has the mass along X and Y and the polar inertia of each floor. A movement with none is left out."""
        moving = np.flatnonzero(masses)
        roots = np.diag(np.sqrt(np.ravel(masses)))[moving]
        flexibility = roots @ np.transpose([self.solve(load).ravel() for load in roots])
        return 2 * np.pi * np.sqrt(np.linalg.eigvalsh(flexibility)[::-1])

    def corner_forces(self):
        """Of the last solution."""
        return np.reshape([self.ops.eleForce(tag + 1) for tag in range(len(self.quads))], (-1, 4, 6))

    def resultant(self, forces, beyond, on_cut, about):
        """The force and moment on the shells whose middle is `beyond` a cut, through their corners `on_cut`."""
        total = np.zeros(6)
        for corners, own in zip(self.quads, forces, strict=True):
            for corner, force in zip(corners, own, strict=True) if beyond(corners.mean(axis=0)) else ():
                total += on_cut(corner) * np.append(force[:3], force[3:] + np.cross(corner - about, force[:3]))
        return total

    def _mesh(self, wall, section, size):
        for x0, x1 in pairwise(np.arange(0, wall.length + 1, size)):
            spanned = [o for o in wall.openings if o.start <= x0 < o.end]
            for z0, z1 in pairwise(np.arange(wall.bottom, wall.top + 1, size)):
                if not any(o.bottom <= z0 < o.top for o in spanned):
                    corners = wall.axes.to_outer([(0, x0, z0), (0, x1, z0), (0, x1, z1), (0, x0, z1)]).round(3)
                    points = list(map(tuple, corners.tolist()))
                    self.quads.append(corners)
                    self.ops.element("ASDShellQ4", len(self.quads), *map(self._tag, points), section)
                    self._on_piers.update(() if spanned else points)

    def _tag(self, point):
        if point not in self.node:
            self.node[point] = len(self.node) + 1
            self.ops.node(self.node[point], *point)
        return self.node[point]
