"""The record of one block's seismic analysis."""

from collections.abc import Iterable

import numpy as np

from bimnsr.analysis.seismic.configuration import Configuration
from bimnsr.analysis.seismic.drift import Drifts
from bimnsr.analysis.seismic.dynamics import DIRECTIONS, Dynamics
from bimnsr.analysis.seismic.earthquakes import Shaking
from bimnsr.model.analysis import Diaphragm, Storey, Structure
from bimnsr.model.geometry import Array
from bimnsr.model.seismic import ByDirection, Mode
from bimnsr.model.units import GRAVITY
from bimnsr.nsr10 import lateral_force
from bimnsr.nsr10.drift import DRIFT_LIMIT
from bimnsr.nsr10.systems import static_method_allowed


def structure_of(drifts: Drifts, configuration: Configuration) -> Structure:
    shaking, dynamics = drifts.shaking, drifts.shaking.dynamics
    site, block, systems = dynamics.model.hazard, dynamics.block, dynamics.systems
    frame, storeys = dynamics.model.frame, _storeys(drifts, configuration)
    members = block.members[~frame.is_strip[block.members]]
    return Structure(
        id=block.id,
        members=tuple(dict.fromkeys(frame.members[index].id for index in members.tolist())),
        walls=tuple(frame.walls.mesh.walls[index].id for index in block.walls.tolist()),
        aa=site.aa,
        av=site.av,
        fa=site.fa,
        fv=site.fv,
        importance=site.importance,
        dissipation=systems.grade,
        overstrength=systems.overstrength,
        weight=dynamics.bodies.total * GRAVITY,
        ta=systems.ta,
        periods=tuple(dynamics.modes.periods.tolist()),
        r=_pair(configuration.r),
        vs=_pair(_base_shears(shaking)),
        irregularities=configuration.irregularities,
        storeys=storeys,
        diaphragms=_diaphragms(shaking),
        max_drift_ratio=max(max(storey.drift_ratio) for storey in storeys),
        base=block.base,
        height=systems.height,
        angle=block.angle,
        cu=dynamics.cu,
        static_method_allowed=static_method_allowed(
            zone=site.zone,
            use_group=site.use_group,
            regular=not shaking.present,
            levels=len(storeys),
            height=systems.height,
            long_period_on_soft_soil=long_period_on_soft_soil(dynamics),
        ),
        resistance=configuration.resistance,
        modes=_modes(dynamics),
        base_shears=tuple(earthquake.record for earthquake in shaking.design),
    )


def long_period_on_soft_soil(dynamics: Dynamics) -> bool:
    """A.3.4.2.2 (e). A site without a soil letter is not known to be firm."""
    site = dynamics.model.hazard
    corner = min(spectrum.tc for spectrum in site.spectra)
    return site.soil not in ("A", "B", "C") and bool(dynamics.computed_periods.max() > 2 * corner)


def _pair(values: Iterable[float]) -> ByDirection:
    x, y = values
    return float(x), float(y)


def _base_shears(shaking: Shaking) -> Array:
    return np.array([max(quake.record.vs for quake in shaking.design if quake.direction == j) for j in DIRECTIONS])


def _storeys(drifts: Drifts, configuration: Configuration) -> tuple[Storey, ...]:
    shaking, dynamics = drifts.shaking, drifts.shaking.dynamics
    shears = [[quake.storey_shears for quake in shaking.design if quake.direction == j] for j in DIRECTIONS]
    shear = np.max(shears, axis=1)
    force = -np.diff(dynamics.shear_shares, append=0.0) * _base_shears(shaking)[:, None]
    design, at_columns, threshold = map(drifts.largest, (drifts.design, drifts.at_columns, drifts.threshold))
    elevations = dynamics.storeys.elevations.tolist()
    return tuple(
        Storey(
            level=name,
            bottom=elevations[i],
            top=elevations[i + 1],
            shear=_pair(shear[:, i]),
            drift_ratio=_pair(design[:, i]),
            stability=_pair(dynamics.stability[:, i]),
            id=drifts.storey_id(i),
            mass=float(dynamics.floors.mass[i]),
            load=float(dynamics.vertical_loads[i]),
            force=_pair(force[:, i]),
            displacement=_pair(drifts.displacements[:, i]),
            column_drift_ratio=_pair(at_columns[:, i]),
            threshold_drift_ratio=_pair(threshold[:, i]),
            torsion_ratio=_pair(dynamics.torsion_ratios[:, i]),
            stiffness=_pair(dynamics.stiffness[:, i]),
            strength=_pair(configuration.storey_strengths[:, i]),
            wall_share=_pair(dynamics.systems.shares.walls[:, i]),
            drift_limit=DRIFT_LIMIT * float(drifts.limit_shares[i]),
        )
        for i, name in enumerate(dynamics.storeys.names)
    )


def _diaphragms(shaking: Shaking) -> tuple[Diaphragm, ...]:
    dynamics = shaking.dynamics
    model, bodies, diaphragms = dynamics.model, dynamics.bodies, []
    for body in np.flatnonzero(bodies.plate >= 0):
        plate, mass = model.plates[bodies.plate[body]], float(bodies.mass[body])
        heights = plate.elevation - dynamics.block.base, dynamics.systems.height
        acceleration = [
            max(lateral_force.floor_acceleration(s.ground, float(s.sa(period)), *heights) for s in model.hazard.spectra)
            for period in dynamics.periods
        ]
        diaphragms.append(
            Diaphragm(
                elevation=plate.elevation,
                mass=mass,
                centre=_pair(bodies.at[body, :2]),
                polar_inertia=float(bodies.polar_inertia[body]),
                slabs=tuple(model.building.slabs[index].id for index in plate.slabs.tolist()),
                acceleration=_pair(acceleration),
                force=_pair(a * mass * GRAVITY for a in acceleration),
                connection_factor=lateral_force.diaphragm_connection_factor(model.hazard.zone, shaking.present),
                eccentricity=_pair(dynamics.eccentricities[:, body]),
                ax=_pair(dynamics.ax[:, body]) if shaking.torsional else (1.0, 1.0),
            )
        )
    return tuple(diaphragms)


def _modes(dynamics: Dynamics) -> tuple[Mode, ...]:
    floors = dynamics.floors
    motion = floors.motion(dynamics.modes.at_masses)
    polar = floors.inertias[2]
    turning = (polar @ motion[2]) ** 2 / (polar.sum() or 1.0)
    gyration = np.sqrt(polar / np.maximum(floors.mass, 1e-30))
    size = np.maximum(np.abs(motion[:2]).max(axis=(0, 1)), np.abs(motion[2] * gyration[:, None]).max(axis=0))
    shapes = (motion / size.clip(1e-30)).T.tolist()
    rows = zip(dynamics.modes.periods.tolist(), dynamics.mass_shares.T.tolist(), turning.tolist(), shapes, strict=True)
    return tuple(Mode(period, (x, y, rz), tuple(map(tuple, shape))) for period, (x, y), rz, shape in rows)
