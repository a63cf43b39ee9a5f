"""The factored moments that a footing's bars must resist (C.15.4)."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.plan import FAR, beyond
from bimnsr.design.foundations.reactions import PileGroup, SprungPlate
from bimnsr.mechanics.plate import Plate, design_moments
from bimnsr.model.geometry import Array, Indices, Mask
from bimnsr.nsr10.footings import central_band_share, plain_moment_strength

BOTTOM, TOP = 0, 1
LEAST_OVERHANG = 200.0  # a shorter one holds no bars to speak of, and bends by nothing
TIP = 800.0
SHORTEST_BAND = 1000.0
STATION_STEP = 250.0
MAX_STATIONS = 60
SAMPLES_ACROSS_STRIP = 8
NEGLIGIBLE = 1e-3  # of the greatest moment


@dataclass(frozen=True, eq=False)
class Cuts:
    """Sections square to one axis, each over the `band` across it, where it meets `width` of concrete.

    `moments` and their `states` have a row for the bottom bars and one for the top bars.
    `overhang` marks the cuts beyond which the only downward load is the footing's weight.
    """

    axis: int
    stations: Array
    bands: Array
    widths: Array
    moments: Array
    states: Indices
    overhang: Mask

    def __add__(self, other: "Cuts") -> "Cuts":
        return Cuts(
            self.axis,
            np.concatenate([self.stations, other.stations]),
            np.concatenate([self.bands, other.bands]),
            np.concatenate([self.widths, other.widths]),
            np.hstack([self.moments, other.moments]),
            np.hstack([self.states, other.states]),
            np.concatenate([self.overhang, other.overhang]),
        )

    def plain_strength(self, loaded: LoadedFooting) -> Array:
        """What the top face resists without bars, which only an overhang may rely on."""
        footing = loaded.footing
        return self.overhang * plain_moment_strength(footing.concrete.fc, self.widths, footing.thickness)

    def need_top_bars(self, loaded: LoadedFooting) -> Mask:
        return self.moments[TOP] > np.maximum(self.plain_strength(loaded), NEGLIGIBLE * self.moments.max(initial=0.0))


def cuts(loaded: LoadedFooting, axis: int) -> Cuts:
    ground = loaded.strength.ground
    whole = _whole_sections(loaded, axis)
    if isinstance(ground, SprungPlate):
        return _strips(loaded, ground.plate, ground.motion, axis) + whole
    if isinstance(ground, PileGroup) and ground.bent:
        return _strips(loaded, *ground.bent, axis) + whole
    return _beside_walls(loaded, axis) + whole if loaded.walled else whole


def pulled(loaded: LoadedFooting) -> bool:
    """Whether a column pulls the footing up, or a pile pulls it down."""
    response = loaded.strength
    on_piles = isinstance(response.ground, PileGroup) and response.ground.axial.min() < 0
    return bool(on_piles or response.loads.forces.min(initial=0.0) < 0)


def _stations(loaded: LoadedFooting, axis: int, step: float, *, anywhere: bool = False) -> Array:
    """The faces of the seats, and enough stations between them to find where bars end too soon (C.15.6.3).

    Unless they may lie `anywhere`, none runs through a column or along a wall.
    """
    low, high = loaded.plan.bounds[:, axis] + (LEAST_OVERHANG, -LEAST_OVERHANG)
    faces = loaded.faces[:, :, axis]
    regular = np.linspace(low, high, min(max(math.ceil((high - low) / step), 0), MAX_STATIONS) + 1)
    columns = loaded.boxes.columns[:, :, axis]
    if not anywhere:
        thin = faces[np.ptp(faces, axis=1) <= np.ptp(loaded.faces[:, :, 1 - axis], axis=1)]
        under = np.vstack([columns, thin])
        regular = regular[~((regular[:, None] > under[:, 0]) & (regular[:, None] < under[:, 1])).any(axis=1)]
    stations = np.unique(np.round(np.concatenate([faces.ravel(), regular]), 3))
    return stations[(stations >= low - 1e-3) & (stations <= high + 1e-3)]


def _whole_sections(loaded: LoadedFooting, axis: int) -> Cuts:
    """By statics on all that lies to one side (C.15.4.1), and again on the bands that take a share of that."""
    stations = _stations(loaded, axis, STATION_STEP)
    net = loaded.strength.net_upward(beyond(axis, stations))
    sagging = net[..., 1 + axis] - net[..., 0] * stations
    both = np.stack([sagging, -sagging])
    faces = loaded.faces[:, :, axis]
    outside = (stations <= faces.min(initial=FAR) + 1e-2) | (stations >= faces.max(initial=-FAR) - 1e-2)

    bands, shares = zip(((-FAR, FAR), 1.0), *_bands(loaded, axis), strict=True)
    count = len(bands)
    every, limits = np.tile(stations, count), np.repeat(np.array(bands), len(stations), axis=0)
    moments = np.tile(np.maximum(both.max(axis=1), 0.0), count) * np.repeat(shares, len(stations))
    widths = loaded.plan.widths(axis, every, *limits.T)
    # The sharp tip of a plan is too narrow for bars, and needs none while plain concrete holds it.
    plain = plain_moment_strength(loaded.footing.concrete.fc, widths, loaded.footing.thickness)
    tip = np.tile(outside, count) & (widths < min(TIP, widths.max(initial=0.0) / 2)) & (moments.max(axis=0) <= plain)
    real = (widths > LEAST_OVERHANG) & ~tip
    overhang = np.tile(outside & (not pulled(loaded)), count)
    states = np.tile(both.argmax(axis=1), count)
    return Cuts(axis, every[real], limits[real], widths[real], moments[:, real], states[:, real], overhang[real])


def _beside_walls(loaded: LoadedFooting, axis: int) -> Cuts:
    """The overhangs of a long footing, a length at a time: under a wall's moment one end takes all the pressure."""
    low, high = loaded.plan.bounds[:, 1 - axis]
    length = min(max(loaded.plan.sides[axis], SHORTEST_BAND), high - low)
    starts = np.linspace(low, high - length, math.ceil(2 * (high - low - length) / length) + 1)
    faces = loaded.faces[:, :, axis]
    stations, sides = np.repeat([[faces.min(), faces.max()], [-1.0, 1.0]], len(starts), axis=1)
    bands = np.tile(starts, 2)[:, None] + (0.0, length)
    boxes = np.empty((len(stations), 2, 2))
    boxes[:, :, axis], boxes[:, :, 1 - axis] = np.sort(np.column_stack([stations, sides * FAR]), axis=1), bands
    net = loaded.strength.net_upward(boxes)
    sagging = (net[..., 1 + axis] - net[..., 0] * stations) * sides
    both, widths = np.stack([sagging, -sagging]), loaded.plan.widths(axis, stations, *bands.T)
    real = (widths > LEAST_OVERHANG) & (loaded.plan.widths(axis, stations + sides * LEAST_OVERHANG, *bands.T) > 0)
    moments, overhang = np.maximum(both.max(axis=1), 0.0)[:, real], np.full(real.sum(), not pulled(loaded))
    return Cuts(axis, stations[real], bands[real], widths[real], moments, both.argmax(axis=1)[:, real], overhang)


def _bands(loaded: LoadedFooting, axis: int) -> list[tuple[tuple[float, float], float]]:
    """Across the short side, bars near the columns take more than their even share.

    One column has the central band of C.15.4.4.2. Several have a band each, a thickness beyond their faces.
    """
    short, long = loaded.plan.sides[axis], loaded.plan.sides[1 - axis]
    if long <= short + 1 or loaded.flexible or not loaded.seats or loaded.walled:
        return []
    faces = loaded.faces[:, :, 1 - axis]
    if len(faces) == 1:
        low, high = loaded.plan.bounds[:, 1 - axis]
        middle = float(np.clip(faces.mean(), low + short / 2, high - short / 2))
        return [((middle - short / 2, middle + short / 2), central_band_share(long, short))]
    weights = np.maximum(loaded.strength.loads.forces.max(axis=0), 1.0)
    reach = loaded.footing.thickness
    return [((a - reach, b + reach), w / weights.sum()) for (a, b), w in zip(faces, weights, strict=True)]


def _strips(loaded: LoadedFooting, plate: Plate, motion: Array, axis: int) -> Cuts:
    """The plate's envelope, averaged over each strip away from the edge, where no moment acts square to it."""
    mesh = plate.mesh
    per_state = np.stack(design_moments(plate.moments(motion)))[..., axis]
    envelope, state_at = per_state.max(axis=1), per_state.argmax(axis=1)

    stations, bands = _strip_layout(loaded, axis, math.sqrt(np.median(mesh.tributary)))
    shares = (np.arange(SAMPLES_ACROSS_STRIP) + 0.5) / SAMPLES_ACROSS_STRIP
    samples = np.empty((len(stations), SAMPLES_ACROSS_STRIP, 2))
    samples[..., axis], samples[..., 1 - axis] = stations[:, None], bands[:, :1] + np.diff(bands) * shares
    core = loaded.plan.polygon.buffer(1 - LEAST_OVERHANG, join_style="mitre")
    solid = shapely.intersects_xy(core, samples[..., 0], samples[..., 1])
    # The arms of a branched plan may be much narrower than a strip.
    real = solid.mean(axis=1) >= (0.25 if loaded.branched else 0.5)
    stations, bands, samples, solid = stations[real], bands[real], samples[real], solid[real]

    widths, nodes = loaded.plan.widths(axis, stations, *bands.T), mesh.interpolation(samples)
    if loaded.branched:
        # A cut that runs along the edge of an arm meets concrete that bends by nothing across that edge.
        beside = [loaded.plan.widths(axis, stations + side * (LEAST_OVERHANG - 2), *bands.T) for side in (-1, 1)]
        widths = np.maximum(np.min([widths, *beside], axis=0), LEAST_OVERHANG)
    values = (nodes @ envelope.T).T.reshape(2, *solid.shape) * solid
    moments = np.maximum(values.sum(axis=2), 0.0) / solid.sum(axis=1) * widths
    nearest = nodes.indices.reshape(*solid.shape, 3)[..., 0]
    states = np.array([state_at[k, nearest[np.arange(len(solid)), values[k].argmax(axis=1)]] for k in (BOTTOM, TOP)])
    return Cuts(axis, stations, bands, widths, moments, states, np.zeros(len(stations), dtype=bool))


def _strip_layout(loaded: LoadedFooting, axis: int, step: float) -> tuple[Array, Array]:
    """Strips are as wide as a column and three thicknesses (C.13.5.3.2), overlap by half, and one lies on each column.

    They are cut at the faces of the columns that they hold, and not within them (C.15.4.2).
    """
    low, high = loaded.plan.bounds[:, 1 - axis]
    width = min(np.ptp(loaded.faces, axis=1).min() + 3 * loaded.footing.thickness, high - low)
    regular = np.linspace(low + width / 2, high - width / 2, math.ceil(2 * (high - low - width) / width) + 1)
    on_columns = np.clip(loaded.faces[:, :, 1 - axis].mean(axis=1), low + width / 2, high - width / 2)
    grid = np.meshgrid(
        _stations(loaded, axis, step, anywhere=True), np.unique(np.round(np.concatenate([regular, on_columns]), -1))
    )
    stations, bands = grid[0].ravel(), grid[1].reshape(-1, 1) + np.array([-width / 2, width / 2])
    columns = loaded.boxes.columns
    along, across = columns[:, :, axis], columns[:, :, 1 - axis]
    within = (stations[:, None] > along[:, 0] + 1) & (stations[:, None] < along[:, 1] - 1)
    free = ~(within & (bands[:, :1] < across[:, 1]) & (bands[:, 1:] > across[:, 0])).any(axis=1)
    return stations[free], bands[free]
