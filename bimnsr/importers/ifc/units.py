"""The units of an IFC file, as sizes in mm, radians and MPa."""

from dataclasses import dataclass

import ifcopenshell
from ifcopenshell.util.unit import get_prefix_multiplier

from bimnsr.ifc_file import Entity, instances

_SI_UNITS = {"METRE": 1000.0, "RADIAN": 1.0, "PASCAL": 1e-6}


@dataclass(frozen=True, slots=True)
class Units:
    """`declared` is false where the file names no unit of length, and the SI unit stands in."""

    length: float
    angle: float
    pressure: float
    declared: bool = True


def units_of(model: ifcopenshell.file) -> Units:
    assignments = [project.UnitsInContext for project in instances(model, "IfcProject")]
    assignment = next(filter(None, [*assignments, *instances(model, "IfcUnitAssignment")]), None)
    sizes: dict[str, float] = {}
    for unit in assignment.Units if assignment else ():
        if unit.is_a("IfcNamedUnit") and (size := size_of(unit)):
            sizes.setdefault(unit.UnitType, size)
    return Units(
        length=sizes.get("LENGTHUNIT", _SI_UNITS["METRE"]),
        angle=sizes.get("PLANEANGLEUNIT", _SI_UNITS["RADIAN"]),
        pressure=sizes.get("PRESSUREUNIT", _SI_UNITS["PASCAL"]),
        declared="LENGTHUNIT" in sizes,
    )


def size_of(unit: Entity) -> float | None:
    """The size of a unit of length, angle or pressure; `None` for any other."""
    if unit.is_a("IfcConversionBasedUnit"):
        factor = unit.ConversionFactor
        base = size_of(factor.UnitComponent)
        return base and base * abs(float(factor.ValueComponent.wrappedValue))
    if unit.is_a("IfcSIUnit") and unit.Name in _SI_UNITS:
        return _SI_UNITS[unit.Name] * get_prefix_multiplier(unit.Prefix)
    return None
