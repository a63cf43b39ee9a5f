"""A picture of an IFC's bars and concrete, as IfcOpenShell meshes them.

python scripts/render_ifc.py modelo.ifc picture.png [--near ELEMENT] [--turn DEGREES]
"""

import argparse
import math
from pathlib import Path

import ifcopenshell.geom
import ifcopenshell.util.placement
import ifcopenshell.util.unit
import numpy as np
from PIL import Image, ImageDraw

from bimnsr.ifc_file import open_ifc

SIZE = 1800
OVERSAMPLING = 2
TILT = math.radians(25)
REACH = 1.2  # m, around the head of the element that is looked at
CONCRETE = ("IfcColumn", "IfcBeam", "IfcSlab", "IfcFooting", "IfcPile", "IfcWall", "IfcStair")
COLOURS = {"LIGATURE": (30, 110, 200), "SHEAR": (30, 150, 90), "ANCHORING": (220, 140, 20)}
MAIN = (200, 50, 30)


def mesher():
    settings = ifcopenshell.geom.settings()
    settings.set("mesher-linear-deflection", 0.003)
    settings.set("mesher-angular-deflection", 1.0)
    settings.set("use-world-coords", True)
    return settings


def concrete_edges(model):
    """By name and GlobalId, each of shape (edges, 2, 3), in metres."""
    found, settings = {}, mesher()
    for product in (one for kind in CONCRETE for one in model.by_type(kind) if one.Representation):
        mesh = ifcopenshell.geom.create_shape(settings, product).geometry
        found[product.Name, product.GlobalId] = np.reshape(mesh.verts, (-1, 3))[np.reshape(mesh.edges, (-1, 2))]
    return found


def bar_triangles(model):
    """Each bar's triangles and colour. A shape is meshed once, where IfcOpenShell would mesh it for every bar."""
    shapes, settings, placement = {}, mesher(), ifcopenshell.util.placement
    scale = ifcopenshell.util.unit.calculate_unit_scale(model)
    for bar in model.by_type("IfcReinforcingBar"):
        world = placement.get_local_placement(bar.ObjectPlacement)
        colour = COLOURS.get(getattr(bar, "PredefinedType", None) or getattr(bar, "BarRole", None), MAIN)
        for item in (item for item in bar.Representation.Representations[0].Items if item.is_a("IfcMappedItem")):
            source = item.MappingSource
            if source.id() not in shapes:
                mesh = ifcopenshell.geom.create_shape(settings, source.MappedRepresentation)
                shapes[source.id()] = np.reshape(mesh.verts, (-1, 3))[np.reshape(mesh.faces, (-1, 3))]
            matrix = world @ placement.get_mappeditem_transformation(item)
            yield shapes[source.id()] @ matrix[:3, :3].T + scale * matrix[:3, 3], colour


def picture(edges, bars, turn, centre):
    right = np.array([math.cos(turn), math.sin(turn), 0.0])
    toward = np.array([right[1] * math.cos(TILT), -right[0] * math.cos(TILT), math.sin(TILT)])
    view = np.array([right, np.cross(right, toward), toward]).T
    if centre is not None:
        bars = [(mesh[(np.abs(mesh - centre).min(axis=1) < 4 * REACH).all(axis=1)], colour) for mesh, colour in bars]
    triangles = np.concatenate([np.empty((0, 3, 3)), *(mesh for mesh, _ in bars)]) @ view
    colours = np.repeat(np.reshape([colour for _, colour in bars], (-1, 3)), [len(mesh) for mesh, _ in bars], axis=0)
    lines = (edges @ view)[..., :2]
    box = lines.reshape(-1, 2) if centre is None else (centre @ view)[:2] + np.array([[-REACH], [REACH]])
    scale = OVERSAMPLING * SIZE / np.ptp(box, axis=0).max()
    image = Image.new("RGB", [math.ceil(side) for side in scale * np.ptp(box, axis=0)], "white")
    pen = ImageDraw.Draw(image)
    for line in (lines - box.min(axis=0)) * scale:
        pen.line(line.ravel().tolist(), (90, 90, 90), OVERSAMPLING + 1)
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    light = 0.45 + 0.55 * np.abs(normals[:, 2]) / np.maximum(np.linalg.norm(normals, axis=1), 1e-30)
    order = np.argsort(triangles[..., 2].mean(axis=1))
    corners = ((triangles[order, :, :2] - box.min(axis=0)) * scale).reshape(-1, 6)
    for points, colour in zip(corners.tolist(), (colours * light[:, None])[order].astype(int).tolist(), strict=True):
        pen.polygon(points, tuple(colour))
    return image.reduce(OVERSAMPLING)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model", type=Path)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--near", help="the name or GlobalId of an element whose top is to be seen close up")
    parser.add_argument("--turn", type=float, default=30.0, help="of the view about the vertical, in degrees")
    options = parser.parse_args()
    model = open_ifc(options.model)
    edges, centre = concrete_edges(model), None
    if options.near:
        points = next((lines for names, lines in edges.items() if options.near in names), None)
        if points is None:
            parser.error(f"the model has no element {options.near}")
        centre = np.array([*points.mean(axis=(0, 1))[:2], points[..., 2].max() - REACH / 4])
    every = np.concatenate(list(edges.values()))
    picture(every, list(bar_triangles(model)), math.radians(options.turn), centre).save(options.picture)


if __name__ == "__main__":
    main()
