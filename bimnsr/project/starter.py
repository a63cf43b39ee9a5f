"""The commented project file that `import` writes."""

import json
import os
import re
from collections import Counter
from pathlib import Path

from bimnsr.model.building import Building
from bimnsr.model.sections import label
from bimnsr.nsr10.occupancy import OCCUPANCIES
from bimnsr.project.flags import Flags

_TEMPLATE = """\
# The project file of bimnsr. Fill in the lines marked REQUIRED, then run:  bimnsr design project.toml
# Quantities take a unit, as in "45 cm", "210 kg/cm2" or "20,4 t/m²". A line that starts with # is a comment.

format = 1

[project]
name = {name}
# address = ""
# owner = ""
# engineer = ""
# licence = ""

[source]
file = {file}
{storeys}
{mapping}

[site]
{municipality}
{soil}
{microzone}
{use_group}

[loads]
{occupancy}
# live = "1.8 kPa"
# finishes = "1.6 kPa"
# partitions = "3.0 kPa"

[soil]
{bearing}
# depth = "1.5 m"

[materials]
# fc = "21 MPa"
# fy = "420 MPa"

[sizing]
# mode = "grow"    # keep, grow or optimize

# What was understood. The pictures beside this file show it, and model.json has every id and finding.
#
# Levels:
{levels}
#
# Axes: {axes}
#
# Groups of members, which are sized together:
{groups}

# Change members by id or by group; * stands for any text.
# [[overrides]]
# members = [{member}]
# section = "40x40"
# locked = true

# Change the floors of a level.
# [[floors]]
# levels = [{level}]
# system = "joist"    # solid, joist, waffle or light_roof
# thickness = "35 cm"

# Keep the footings inside the property line: two opposite corners in m, or all the corners in order.
# [lot]
# boundary = [[-5.0, -0.25], [30.0, 20.0]]
"""

# Each flag's key, an example, and what to say of it.
_ASKED = {
    "municipality": ("Medellín", 'REQUIRED: its name, "name, department" or its DANE code'),
    "soil": ("D", "REQUIRED: profile A to F, from the soil study"),
    "microzone": ("LACUSTRE-200", "in Bogotá and Cali, in place of the soil profile"),
    "use_group": ("I", "REQUIRED: I, II, III or IV (A.2.5)"),
    "occupancy": ("housing", "REQUIRED: " + ", ".join(OCCUPANCIES)),
    "bearing": ("200 kPa", "REQUIRED: allowable pressure, from the soil study"),
    "storeys": (["3.0 m", "3.0 m"], "storey heights, bottom up, for a plan that gives none"),
    "mapping": ("mapping.toml", "layer and name rules that extend the shipped ones"),
}


def starter_project(building: Building, source: Path, flags: Flags, folder: Path) -> str:
    """Site values that no flag gave stay commented out, as they have no defaults."""
    given = flags.given() | ({"mapping": _seen_from(folder, flags.mapping)} if flags.mapping else {})
    asked = {
        key: f"{key} = {_value(given[key])}" if key in given else f"# {key} = {_value(example)}    # {remark}"
        for key, (example, remark) in _ASKED.items()
    }
    groups = Counter[tuple[str, str, str, bool]](
        (m.group, m.kind, label(m.section), m.proposed) for m in building.members
    )
    walls = [wall for wall in building.walls if wall.structural]
    groups.update((wall.group, "wall", f"{wall.thickness / 10:g}", wall.proposed) for wall in walls)
    return _TEMPLATE.format(
        name=_value(building.name),
        file=_value(_seen_from(folder, source)),
        levels="\n".join(f"#   {level.elevation / 1000:+8.3f}  {_value(level.name)}" for level in building.levels),
        axes=", ".join(_value(axis.name) for axis in building.axes),
        groups="\n".join(
            f"#   {_value(group)}: {count} × {kind} {size}{', proposed' if proposed else ''}"
            for (group, kind, size, proposed), count in groups.items()
        ),
        member=_value(building.members[0].id if building.members else walls[0].id),
        level=_value(building.levels[-1].name),
        **asked,
    )


def _value(value: object) -> str:
    """JSON's strings and lists are TOML's too, but for the delete character."""
    return re.sub("\x7f", r"\\u007f", json.dumps(value, ensure_ascii=False))


def _seen_from(folder: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another Windows drive
        return path.resolve().as_posix()
