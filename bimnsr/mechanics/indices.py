"""Index arrays, and the few operations on them that numpy lacks."""

import numpy as np
from scipy.sparse import bsr_array, coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from bimnsr.model.geometry import Array, Indices


def ragged_range(counts: Indices) -> tuple[Indices, Indices]:
    """For rows of the given lengths laid end to end: the row of each item, and its place in that row."""
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]


def grouped(keys: Indices) -> list[Indices]:
    """The positions that share each key, by ascending key."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else []


def sums(keys: Indices, values: Array, count: int = 0) -> Array:
    """The total of the values under each key."""
    return np.bincount(keys, values, count).astype(float)


def block_diagonal(blocks: Array) -> csr_array:
    return blocks_at(blocks, np.arange(len(blocks)), len(blocks))


def blocks_at(blocks: Array, columns: Indices, count: int) -> csr_array:
    """A matrix with one of the square `blocks` in each row of blocks, in one of `count` columns."""
    rows, size, _ = blocks.shape
    matrix = csr_array(bsr_array((blocks, columns, np.arange(rows + 1)), (size * rows, size * count)), copy=True)
    matrix.eliminate_zeros()
    return matrix


def components(count: int, pairs: Indices) -> Indices:
    """A label for each of `count` vertices, equal for those that `pairs` connect."""
    graph = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.intp)
