"""Members as elastic bars: their axes, their rigidities, their releases and their rigid ends."""

import numpy as np

from bimnsr.mechanics.frame_elements import FrameElements, Rigidities
from bimnsr.mechanics.section_stiffness import section_properties
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array, Indices, Mask
from bimnsr.model.members import Member
from bimnsr.model.slab_strips import SlabStrip
from bimnsr.nsr10.drift import CRACKED_BEAM_INERTIA, CRACKED_COLUMN_INERTIA
from bimnsr.settings.seismic import Seismic

POISSON = 0.2
TOLERANCE = 1.0  # mm
LARGEST_RIGID_SHARE = 0.4  # of a member's length, at each end


def bar_elements(
    members: tuple[Member, ...], nodes: Array, ends: Indices, is_column: Mask, twisted: Mask, options: Seismic
) -> FrameElements:
    basis = _local_axes(members, nodes[ends[:, 1]] - nodes[ends[:, 0]], is_column)
    released, is_strip = _releases(members), slab_strip_mask(members)
    rigid = np.zeros(ends.shape)
    if options.rigid_zones and members:
        length = np.linalg.norm(nodes[ends[:, 1]] - nodes[ends[:, 0]], axis=1)
        rigid = options.rigid_zones * _joint_lengths(section_sizes(members), ends, basis, is_column)
        rigid = np.minimum(rigid, LARGEST_RIGID_SHARE * length[:, None]) * ~released[:, 1:].any(axis=1)
        rigid[is_strip] = 0.0
    cracking = np.where(is_column, CRACKED_COLUMN_INERTIA, CRACKED_BEAM_INERTIA)
    bending = np.where(~is_strip & (options.stiffness == "cracked"), cracking, 1.0)
    rigidities = _rigidities(members, bending, np.where(twisted, options.beam_torsion, 1.0))
    return FrameElements(nodes, ends, basis, rigidities, rigid, released)


def slab_strip_mask(members: tuple[Member, ...]) -> Mask:
    return np.array([isinstance(member, SlabStrip) for member in members], bool)


def section_sizes(members: tuple[Member, ...]) -> Array:
    return np.array([(member.section.b, member.section.h) for member in members], dtype=float).reshape(-1, 2)


def _local_axes(members: tuple[Member, ...], run: Array, is_column: Mask) -> Array:
    """`Member.axes` of every member at once."""
    length = np.linalg.norm(run, axis=1, keepdims=True)
    x = run / np.maximum(length, TOLERANCE)
    rotation = np.array([member.rotation for member in members], dtype=float)
    y = np.zeros_like(x)
    y[:, 0] = np.where(is_column, np.cos(rotation), -x[:, 1])
    y[:, 1] = np.where(is_column, np.sin(rotation), x[:, 0])
    y -= x * (x * y).sum(axis=1, keepdims=True)
    size = np.linalg.norm(y, axis=1, keepdims=True)
    if len(faulty := np.flatnonzero(~((length >= TOLERANCE) & (size > 1e-6)))):
        raise InputError("analysis.no_axes", member=members[faulty[0]].id)
    y /= size
    return np.stack([x, y, np.cross(x, y)], axis=1)


def _releases(members: tuple[Member, ...]) -> Mask:
    released = np.zeros((len(members), 3, 2), bool)
    for index, member in enumerate(members):
        if member.start_releases or member.end_releases:
            ends = (member.start_releases, member.end_releases)
            released[index] = [[force in end for end in ends] for force in ("torsion", "my", "mz")]
    return released


def _rigidities(members: tuple[Member, ...], bending_share: Array, torsion_share: Array) -> Rigidities:
    rows = [
        (*section_properties(m.section), m.concrete.ec, (f := m.modifiers).axial, f.torsion, f.iy, f.iz)
        for m in members
    ]
    area, torsion, iy, iz, iyz, shear_y, shear_z, modulus, on_area, on_torsion, on_iy, on_iz = np.reshape(
        rows, (-1, 12)
    ).T
    sound = (np.minimum.reduce([area * on_area, iy * on_iy, iz * on_iz, modulus]) > 0) & (on_torsion >= 0)
    if not sound.all():
        raise InputError("analysis.no_stiffness", member=members[int(sound.argmin())].id)
    product = iyz * np.sqrt(on_iy * on_iz)
    bending = np.array([[iy * on_iy, product], [product, iz * on_iz]]) * (modulus * bending_share)
    shear_modulus = modulus / (2 * (1 + POISSON))
    shear = 1 / (shear_modulus * np.array([shear_z, shear_y]))
    return Rigidities(
        modulus * area * on_area,
        shear_modulus * torsion * on_torsion * torsion_share,
        bending.transpose(2, 0, 1),
        shear.T,
    )


def _joint_lengths(sizes: Array, ends: Indices, basis: Array, is_column: Mask) -> Array:
    """A beam's joint reaches the face of the column under it. A column's is the depth of the beams at its head."""
    count = int(ends.max()) + 1
    depth = np.zeros(count)
    np.maximum.at(depth, ends[~is_column], sizes[~is_column, 1:])
    column_at = np.full(count, -1)
    column_at[ends[is_column, 1]] = np.flatnonzero(is_column)
    column = column_at[ends]
    along = np.abs(np.einsum("nekj,nj->nek", basis[column, 1:], basis[:, 0]))
    to_face = 1 / np.linalg.norm(2 * np.maximum(along, 1e-9) / sizes[column], axis=2)
    return np.where(is_column[:, None], depth[ends] * [0, 1], to_face * (column >= 0))
