"""Points under the 4 × 4 matrices that place things in a model or a drawing."""

from bimnsr.model.geometry import Array


def moved(points: Array, matrix: Array) -> Array:
    return points @ matrix[:3, :3].T + matrix[:3, 3]
