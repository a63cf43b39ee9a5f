"""Steel of slabs (C.7.6.5, C.7.12, C.12.18, C.13.3), and diaphragms (C.21.11)."""

from bimnsr.model.meshes import MeshSize
from bimnsr.nsr10.development import tension_lap
from bimnsr.nsr10.shear import root_fc

EDGE_EMBEDMENT = 150.0  # of bottom bars in a beam (C.13.3.3)
DISCONTINUOUS_EDGE_SHARE = 1 / 3  # of the positive moment, as negative moment (C.13.9.4.2)
CORNER_REACH = 1 / 5  # of the longer span (C.13.3.6.3)
CRACK_CONTROL_SPACING = 300.0  # in one-way slabs: equation C.10-4 at 2/3 of 420 MPa
LEAST_DIAPHRAGM = 50.0  # C.21.11.6
COLLECTOR_STRESS = 0.2  # of f'c, above which a collector needs confinement (C.21.11.7.5)

# The square meshes sold in Colombia, named by their area in mm²/m: Diaco's XX-084 to XX-378, made to NTC 5806.
MESH_SIZES: dict[str, MeshSize] = {
    f"D-{area:03d}": MeshSize(f"D-{area:03d}", 4.0 + 0.5 * step, 150.0)
    for step, area in enumerate((84, 106, 131, 158, 188, 221, 257, 295, 335, 378))
}


def shrinkage_ratio(fy: float) -> float:
    """On the gross section (C.7.12.2.1), which is also the least flexural steel of a slab (C.10.5.4)."""
    return 0.0020 if fy < 420 else max(0.0018 * 420 / fy, 0.0014)


def max_bar_spacing(thickness: float, *, two_way: bool) -> float:
    """C.13.3.2, or C.7.6.5 in a one-way slab."""
    return min((2 if two_way else 3) * thickness, 450.0)


def max_shrinkage_spacing(thickness: float) -> float:
    """C.7.12.2.2."""
    return min(5 * thickness, 450.0)


def mesh_lap(size: MeshSize, fy: float, fc: float, cover: float) -> float:
    """As for single deformed wires, with no credit for the welded ones across them (C.12.18.2)."""
    return tension_lap(size.diameter, fy, fc, cover + size.diameter / 2)


def diaphragm_shear_stress(fc: float, ratio: float, fy: float) -> float:
    """Vn/Acv by equation C.21-13, within the limit of C.21.11.9.2."""
    return min(0.17 * root_fc(fc) + ratio * fy, 0.66 * root_fc(fc))


def diaphragm_steel_ratio(fc: float, stress: float, fy: float) -> float:
    """The ratio that gives this Vn/Acv by equation C.21-13, or the greatest that C.21.11.9.2 lets count."""
    return (min(stress, 0.66 * root_fc(fc)) - 0.17 * root_fc(fc)) / fy


def drift_without_shear_steel(shear_ratio: float) -> float:
    """The storey drift that a slab-column connection may undergo at this Vug/φVc (C.21.13.6(b))."""
    return max(0.005, 0.035 - 0.05 * shear_ratio)
