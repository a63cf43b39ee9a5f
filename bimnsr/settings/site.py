"""`[site]`: where the building stands and what it is for."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bimnsr.catalogue import Message
from bimnsr.settings.quantities import Quantity, length, number, read_by, stress
from bimnsr.settings.table import Table

Period = Annotated[float, read_by(Quantity("s", {"s": 1.0}, 0, 20))]
Acceleration = Annotated[float, read_by(Quantity("g", {"g": 1.0}, 0.001, 4))]
Amplification = Annotated[float, read_by(number(0.5, 6))]
Points = Annotated[tuple[tuple[Period, Acceleration], ...], Field(min_length=2)]


class Layer(Table):
    """A layer of the soil study, from the surface down. It needs one of `vs`, `n` and `su`."""

    thickness: Annotated[float, read_by(length("m", 0.05, 500))]
    """Thickness of the layer."""
    vs: Annotated[float, read_by(Quantity("m/s", {"m/s": 1000.0}, 20, 5000))] | None = None
    """Shear-wave velocity."""
    n: Annotated[float, read_by(number(0, 300))] | None = None
    """Blows per foot of the standard penetration test."""
    su: Annotated[float, read_by(stress("kPa", 1, 5000))] | None = None
    """Undrained shear strength of a cohesive layer."""
    plasticity: Annotated[float, read_by(Quantity("", {"": 1.0, "%": 1.0}, 0, 500))] | None = None
    """Plasticity index."""
    moisture: Annotated[float, read_by(Quantity("", {"": 1.0, "%": 1.0}, 0, 1000))] | None = None
    """Water content, in per cent."""
    kind: Literal["ordinary", "organic", "liquefiable", "collapsible", "sensitive"] = "ordinary"
    """What may make the profile an F: peat or organic clay, or soil that can fail in an earthquake."""

    @model_validator(mode="after")
    def _is_measured(self) -> Self:
        if self.vs is None and self.n is None and self.su is None:
            raise ValueError(Message("site.layer_unmeasured"))
        return self


class StudySpectrum(Table):
    """The spectrum of a site study (A.2.10) or of a local microzonation: `fa` and `fv`, or `points`."""

    fa: Amplification | None = None
    """Fa, for a curve with the shape of A.2.6."""
    fv: Amplification | None = None
    """Fv, for a curve with the shape of A.2.6."""
    tc: Period | None = None
    """End of the plateau; by default that of A.2.6."""
    tl: Period | None = None
    """Start of the long-period branch; by default that of A.2.6."""
    points: Points | None = None
    """Pairs of period and elastic acceleration in g, at 5 % damping and before the importance factor."""

    @model_validator(mode="after")
    def _is_one_curve(self) -> Self:
        shape = (self.fa, self.fv, self.tc, self.tl)
        if any(shape) if self.points else not (self.fa and self.fv):
            raise ValueError(Message("site.spectrum_form"))
        if any(a[0] >= b[0] for a, b in pairwise(self.points or ())):
            raise ValueError(Message("site.spectrum_order"))
        return self


class Site(Table):
    municipality: str
    """Its name, "name, department" or its DANE code."""
    soil: Literal["A", "B", "C", "D", "E", "F"] | None = None
    """Soil profile of A.2.4, from the soil study."""
    use_group: Literal["I", "II", "III", "IV"]
    """Use group of A.2.5."""
    microzone: str | None = None
    """Zone of the microzonation of Bogotá or Cali, such as "Lacustre-200" or "4C". It replaces the soil profile."""
    layers: tuple[Layer, ...] = ()
    """The top 30 m of soil, from which the profile is classified."""
    spectrum: StudySpectrum | None = None
    """A spectrum that replaces the national one."""
    altitude: Annotated[float, read_by(length("m", 0, 5800))] | None = None
    """Height above the sea. Above 2,000 m roofs carry hail (B.4.8.3)."""
