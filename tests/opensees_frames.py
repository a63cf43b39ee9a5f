"""A building in OpenSeesPy, as an independent check of the frame analysis.

It shares with bimnsr only its inputs: section constants, rigid lengths, loads and masses. Each member is a chain of
force-based elements with shear flexibility, which has a very stiff section in a rigid zone and a very soft one at a
release. Span loads go to the four inner nodes of the chain by cubic interpolation, which is exact for the end forces
because their influence lines are cubic.
"""

from itertools import count, pairwise

import numpy as np
import pytest

from bimnsr.mechanics.section_stiffness import section_properties

RIGID = 1e11
INNER = np.array([0.2, 0.4, 0.6, 0.8])
CUBIC_SHARES = np.linalg.inv(np.vander(INNER, increasing=True).T)
GAUSS_PLACES, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)
# From the forces on the two ends of an element, in its local axes, to P, VY, VZ, T, MY and MZ.
SIGNS = np.array([[1, 1, 1, -1, 1, -1], [-1, -1, -1, 1, -1, 1]])


class OpenSeesFrame:
    """`floors` are (centre, nodes) of the diaphragms. A load is a mapping from a node's tag to its six components."""

    def __init__(self, building, floors, rigid_lengths, torsion_factors):
        self.ops = ops = pytest.importorskip("openseespy.opensees")
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self._tags, self.building = count(1), building
        self.node = {point: self._node(point) for point in building.at_node}
        self.chains = [self._chain(*row) for row in zip(building.members, rigid_lengths, torsion_factors, strict=True)]
        self.ground = [self._support(support) for support in building.supports]
        self.masters = [self._node(centre) for centre, _ in floors]
        for master, (_, points) in zip(self.masters, floors, strict=True):
            ops.fix(master, 0, 0, 1, 1, 1, 0)
            ops.rigidDiaphragm(3, master, *(self.node[point] for point in points))
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("UmfPack")
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        ops.timeSeries("Constant", 1)

    def solve(self, load):
        """The end forces (members, 2, 6), and the forces on the ground."""
        ops = self.ops
        ops.remove("loadPattern", 1)
        ops.reset()
        ops.pattern("Plain", 1, 1)
        for tag, forces in load.items():
            ops.load(tag, *map(float, forces))
        assert ops.analyze(1) == 0
        ops.reactions()
        ends = [(ops.eleForce(elements[0])[:6], ops.eleForce(elements[-1])[6:]) for _, _, elements in self.chains]
        return self.local(np.array(ends)), -np.array([ops.nodeReaction(tag) for tag in self.ground])

    def local(self, end_forces):
        bases = np.array([member.axes.basis for member in self.building.members])
        return np.einsum("mij,mekj->meki", bases, end_forces.reshape(-1, 2, 2, 3)).reshape(-1, 2, 6) * SIGNS

    def solve_gravity(self, loads):
        load, on_ends = {}, np.zeros((len(self.chains), 2, 6))

        def put(index, x, forces):
            (start, end), tags, _ = self.chains[index]
            if not start <= x <= end:
                member, side = self.building.members[index], int(x > end)
                axis = member.axes.basis[0]
                across = forces[:3] - axis * (axis @ forces[:3])
                on_node = np.concatenate([across, np.cross((x - side * member.length) * axis, across)])
                load[tags[-side]] = load.get(tags[-side], 0) + on_node
                on_ends[index, side] += on_node
                forces = forces - np.append(across, np.zeros(3))
            for tag, share in zip(
                tags[1:-1], CUBIC_SHARES @ ((x - start) / (end - start)) ** np.arange(4), strict=True
            ):
                load[tag] = load.get(tag, 0) + share * forces

        lines, points = loads.lines, loads.points
        for index, (a, b), w, torque in zip(lines.member, lines.x, lines.w, lines.torque, strict=True):
            twist = torque * self.building.members[index].axes.basis[0]
            for start, end in pairwise(np.unique(np.clip([a, *self.chains[index][0], b], a, b))):
                for x, weight in gauss_points(start, end):
                    put(index, x, np.array([0, 0, -np.interp(x, (a, b), w), *twist]) * weight)
        for index, x, force, moment in zip(points.member, points.x, points.force, points.moment, strict=True):
            member, forces = self.building.members[index], np.array([0, 0, -force, *moment, 0])
            if 1 < x < member.length - 1:
                put(index, x, forces)
            else:
                tag = self.node[member.start if x <= 1 else member.end]
                load[tag] = load.get(tag, 0) + forces
        ends, ground = self.solve(load)
        return ends - self.local(on_ends), ground

    def _node(self, point):
        tag = next(self._tags)
        self.ops.node(tag, *map(float, point))
        return tag

    def _springs(self, first, second, stiffnesses):
        held = [(next(self._tags), dof, float(k)) for dof, k in enumerate(stiffnesses, 1) if k]
        for tag, _, stiffness in held:
            self.ops.uniaxialMaterial("Elastic", tag, stiffness)
        materials, dofs, _ = zip(*held, strict=True)
        self.ops.element("zeroLength", next(self._tags), first, second, "-mat", *materials, "-dir", *dofs)

    def _support(self, support):
        tag = self.node[support.at]
        if not any(support.springs):
            self.ops.fix(tag, *(int(spring is None) for spring in support.springs))
            return tag
        ground = self._node(support.at)
        self.ops.fix(ground, *[1] * 6)
        self._springs(ground, tag, support.springs)
        return ground

    def _section(self, member, torsion_factor, stiffening):
        section, factors, modulus = section_properties(member.section), member.modifiers, member.concrete.ec
        area, torsion = section.area * factors.axial, section.torsion * factors.torsion * torsion_factor
        iz, iy = stiffening * section.iz * factors.iz, stiffening * section.iy * factors.iy
        shear, tag = (stiffening * section.shear_y / area, stiffening * section.shear_z / area), next(self._tags)
        self.ops.section("Elastic", tag, *map(float, (modulus, area, iz, iy, modulus / 2.4, torsion, *shear)))
        return tag

    def _chain(self, member, rigid, torsion_factor):
        start, end = rigid[0], member.length - rigid[1]
        places = [0.0, *(start + (end - start) * INNER), member.length]
        inner = [self._node(member.axes.to_outer([x, 0, 0])) for x in places[1:-1]]
        tags, transformation, elements = [self.node[member.start], *inner, self.node[member.end]], next(self._tags), []
        self.ops.geomTransf("Linear", transformation, *member.axes.basis[2].tolist())
        plain, joint = (self._section(member, torsion_factor, stiffening) for stiffening in (1.0, RIGID))
        hinges = [(0.0, member.start_releases), (member.length, member.end_releases)]
        for (a, b), nodes in zip(pairwise(places), pairwise(tags), strict=True):
            low, high = max(a, start), min(b, end)
            points = [(plain, x, weight) for x, weight in gauss_points(low, high)]
            points += [(joint, (p + q) / 2, q - p) for p, q in ((a, low), (high, b)) if q > p]
            for x, releases in hinges:
                if releases and x in (a, b):
                    points.append((self._hinge(releases), x, 1.0))
            sections, at, weights = zip(*points, strict=True)
            rule = [float(x - a) / (b - a) for x in at] + [float(weight) / (b - a) for weight in weights]
            elements.append(tag := next(self._tags))
            self.ops.beamIntegration("UserDefined", tag, len(points), *sections, *rule)
            self.ops.element("forceBeamColumn", tag, *nodes, transformation, tag)
        return (start, end), tags, elements

    def _hinge(self, releases):
        """A section of unit length that adds flexibility only to what is released."""
        torsion, iy, iz = (1.0 if name in releases else 1e30 for name in ("torsion", "my", "mz"))
        self.ops.section("Elastic", tag := next(self._tags), 1.0, 1e30, iz, iy, 1.0, torsion, 1.0, 1.0)
        return tag


def gauss_points(start, end):
    return zip(start + (end - start) * (1 + GAUSS_PLACES) / 2, GAUSS_WEIGHTS * (end - start) / 2, strict=True)
