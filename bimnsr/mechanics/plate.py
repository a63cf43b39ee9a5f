"""Thin plates in bending, by the discrete Kirchhoff triangle (Batoz, Bathe and Ho, 1980).

A node moves by w (upward), and turns by rx = ∂w/∂y and ry = −∂w/∂x, right-handed about x and y.
Moments are mx, my and mxy per unit width. A positive mx sags the plate and stretches the bottom bars along x.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from bimnsr.mechanics.mesh import Mesh
from bimnsr.model.geometry import Array, Indices

CONCRETE_POISSON = 0.2
_MIDSIDES = np.array([[0.5, 0.5, 0.0], [0.0, 0.5, 0.5], [0.5, 0.0, 0.5]])


def rigidity(modulus: float, thickness: float, poisson: float = CONCRETE_POISSON) -> Array:
    """Moments per unit of the curvatures ∂²w/∂x², ∂²w/∂y² and 2·∂²w/∂x∂y."""
    flexural = modulus * thickness**3 / (12 * (1 - poisson**2))
    return flexural * np.array([[1.0, poisson, 0.0], [poisson, 1.0, 0.0], [0.0, 0.0, (1 - poisson) / 2]])


def element_stiffness(corners: Array, rigidities: Array) -> Array:
    """Shape (elements, 9, 9), for anticlockwise `corners` of shape (elements, 3, 2)."""
    curvatures, areas = _curvatures(corners, _MIDSIDES)
    return (curvatures.transpose(0, 1, 3, 2) @ rigidities @ curvatures).sum(axis=1) * areas[:, None, None] / 3


def design_moments(moments: Array) -> tuple[Array, Array]:
    """What bars along x and y must resist at the bottom and at the top, twisting included (Wood and Armer, 1968)."""

    def sagging(bending: Array, twist: Array) -> Array:
        simple = bending + twist
        other = bending[..., ::-1]
        relieved = bending + np.divide(twist**2, -other, out=np.zeros_like(bending), where=other < 0)
        return np.maximum(np.where(simple[..., ::-1] < 0, relieved, simple), 0.0)

    return sagging(moments[..., :2], np.abs(moments[..., 2:])), sagging(-moments[..., :2], np.abs(moments[..., 2:]))


@dataclass(frozen=True, eq=False)
class Plate:
    """Freedom k of node n has the number 3·n + k. Loads and motions have a column per load case."""

    mesh: Mesh
    rigidities: Array

    @cached_property
    def stiffness(self) -> sparse.csc_array:
        matrices = element_stiffness(self.mesh.nodes[self.mesh.triangles], self.rigidities)
        entries = (np.repeat(self._freedoms, 9, axis=1).ravel(), np.tile(self._freedoms, 9).ravel())
        return sparse.csc_array((matrices.ravel(), entries), shape=(3 * len(self.mesh.nodes),) * 2)

    def loads(self, upward: Array) -> Array:
        """The load vectors of forces at the nodes, which have shape (nodes, cases)."""
        loads = np.zeros((3 * len(upward), upward.shape[1]))
        loads[0::3] = upward
        return loads

    def solve(self, loads: Array, held: Indices) -> Array:
        """The motion with the `held` freedoms fixed."""
        free = np.setdiff1d(np.arange(len(loads)), held)
        motion = np.zeros_like(loads)
        motion[free] = factorised(self.stiffness[free][:, free]).solve(loads[free])
        return motion

    def moments(self, motion: Array) -> Array:
        """At the nodes, as the mean of the elements that meet there. Shape (cases, nodes, 3)."""
        return (self._moment_operator @ motion).T.reshape(motion.shape[1], -1, 3)

    @cached_property
    def _freedoms(self) -> Indices:
        return (3 * self.mesh.triangles[:, :, None] + np.arange(3)).reshape(-1, 9)

    @cached_property
    def _moment_operator(self) -> sparse.csr_array:
        triangles = self.mesh.triangles
        curvatures, areas = _curvatures(self.mesh.nodes[triangles], np.eye(3))
        shares = areas[:, None] / (3 * self.mesh.tributary[triangles])
        values = self.rigidities @ curvatures * shares[:, :, None, None]
        entries = (np.repeat(self._freedoms, 9, axis=1).ravel(), np.tile(self._freedoms, 9).ravel())
        return sparse.csr_array((values.ravel(), entries), shape=self.stiffness.shape)


def factorised(stiffness: sparse.csc_array) -> "SuperLU[np.float64]":
    return splu(stiffness.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})


def _curvatures(corners: Array, places: Array) -> tuple[Array, Array]:
    """Curvatures per freedom at `places` in area coordinates, shape (elements, places, 3, 9), and the areas."""
    following, opposite = np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1)
    sides = following - corners
    areas = (sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]) / 2
    gradients = (opposite - following)[..., ::-1] * (-1, 1) / (2 * areas[:, None, None])

    # The slope is quadratic. At a midside, w is cubic along the side and the slope across it is linear.
    slopes = np.zeros((len(corners), 6, 2, 9))
    for i in range(3):
        slopes[:, i, 0, 3 * i + 2], slopes[:, i, 1, 3 * i + 1] = -1.0, 1.0
    for i, j in ((0, 1), (1, 2), (2, 0)):
        per_length = sides[:, i] / np.sum(sides[:, i] ** 2, axis=1)[:, None]
        along = sides[:, i, :, None] * per_length[:, None, :]
        slopes[:, 3 + i] = (0.5 * np.eye(2) - 0.75 * along) @ (slopes[:, i] + slopes[:, j])
        slopes[:, 3 + i, :, 3 * j] += 1.5 * per_length
        slopes[:, 3 + i, :, 3 * i] -= 1.5 * per_length

    weights, each = places[None, :, :, None], gradients[:, None]
    at_corners = (4 * weights - 1) * each
    at_midsides = 4 * (weights * np.roll(each, -1, axis=2) + np.roll(weights, -1, axis=2) * each)
    second = np.einsum("epna,enbf->epabf", np.concatenate([at_corners, at_midsides], axis=2), slopes, optimize=True)
    return np.stack([second[:, :, 0, 0], second[:, :, 1, 1], second[:, :, 0, 1] + second[:, :, 1, 0]], axis=2), areas
