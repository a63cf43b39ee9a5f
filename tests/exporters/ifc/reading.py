"""What IfcOpenShell makes of a file, which owes nothing to our own importer."""

from collections import Counter

import ifcopenshell.geom
import ifcopenshell.validate
import numpy as np


def faults(model, express_rules=True):
    """How many of each kind."""
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, log, express_rules=express_rules)
    return Counter((fault.get("attribute"), str(fault["message"]).split("\n")[0][:80]) for fault in log.statements)


def meshed(product):
    """Its triangles, in the world and in mm."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shape = ifcopenshell.geom.create_shape(settings, product)
    return 1000 * np.reshape(shape.geometry.verts, (-1, 3))[np.reshape(shape.geometry.faces, (-1, 3))]


def volume(triangles):
    return abs(np.linalg.det(triangles - triangles[0, 0]).sum()) / 6


def named(model, name):
    return next(product for product in model.by_type("IfcElement") if product.Name == name)


def global_ids(model):
    return {entity.GlobalId for entity in model.by_type("IfcRoot")}
