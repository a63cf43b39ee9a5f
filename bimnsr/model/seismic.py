"""The steps of a seismic analysis, as a calculation report shows them."""

from dataclasses import dataclass
from typing import Literal

from bimnsr.catalogue import Language, Message

ByDirection = tuple[float, float]  # along a structure's X and along its Y
SystemKind = Literal["frame", "slab_column", "inverted_pendulum", "bearing_walls", "combined", "dual"]
# What a row of the tables asks besides its kind: slabs on the columns, or walls of one class of masonry.
Variant = Literal["", "slab_column", "fully_grouted", "reinforced", "partially_reinforced"]
IrregularityCode = Literal["1aP", "1bP", "2P", "3P", "4P", "5P", "1aA", "1bA", "2A", "3A", "4A", "5aA", "5bA"]
ModalRule = Literal["cqc", "srss", "absolute"]
Decision = Literal["computed", "assumed", "dismissed", "exempt", "mixed"]
RedundancyTest = Literal["low_grade", "perimeter", "beam_loss", "wall_loss", "other_system", "stated"]


@dataclass(frozen=True, slots=True)
class Irregularity:
    """One test of Tables A.3-6 and A.3-7, with the figure that decided it and the `level` where it was found.

    Figures are plain ratios, but for 5P, which is in degrees. The catalogue names a test as `irregularity.<code>`.
    """

    code: str
    present: bool
    figure: float
    limit: float
    factor: float
    level: str = ""
    decision: Decision = "computed"


@dataclass(frozen=True, slots=True)
class Redundancy:
    """φr of one direction and the `test` of A.3.3.8 that gave it, which the catalogue names as `redundancy.<test>`.

    A test by the loss of a beam or a wall has the share of a storey's strength lost, and the torsion ratio reached.
    """

    factor: float
    test: RedundancyTest
    strength_loss: float = 0.0
    torsion_ratio: float = 0.0


@dataclass(frozen=True, slots=True)
class Resistance:
    """The system of one direction: its `row` of Tables A.3-1 to A.3-4 and the factors of R = φa·φp·φr·R0.

    `wall_share` is the part of the shear near the base that walls take in their planes, and `gravity_share` the most
    that they carry of the floors' dead load in any storey.
    """

    kind: SystemKind
    row: str
    r0: float
    phi_a: float
    phi_p: float
    redundancy: Redundancy
    variant: Variant = ""
    wall_share: float = 0.0
    gravity_share: float = 0.0

    def name(self, language: Language) -> str:
        keys = [f"system.{self.kind}", *[f"variant.{self.variant}"] * bool(self.variant)]
        return " ".join(Message(key).text(language) for key in keys)


@dataclass(frozen=True, slots=True)
class Mode:
    """`mass_shares` are along X, along Y and about Z. `shape` gives each floor's ux, uy and rz at its mass centre.

    A shape is scaled so that the largest of its translations, or of its rotations times the radius of gyration, is 1.
    """

    period: float
    mass_shares: tuple[float, float, float]
    shape: tuple[tuple[float, float, float], ...]


@dataclass(frozen=True, slots=True)
class BaseShear:
    """One `direction` (0 for X) under one `curve`. Shears are elastic, not divided by R.

    `period` is the `computed_period` held to Cu·Ta. A modal analysis is multiplied by `scale` so that its
    `modal_shear` reaches `least_share` of `vs`; in a static one the first is `vs` and the other two are 1.
    """

    curve: str
    direction: int
    computed_period: float
    period: float
    exponent: float
    sa: float
    vs: float
    modal_shear: float
    least_share: float
    scale: float


@dataclass(frozen=True, slots=True)
class Separation:
    """The `gap` from a floor to an `other` structure (A.6.5.1), or to the lot line (A.6.5.2) if `other` is empty."""

    other: str
    level: str
    required: float
    gap: float
