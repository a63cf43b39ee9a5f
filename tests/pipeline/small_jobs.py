"""Projects small enough to design many times."""

SITE = """
format = 1
site = { municipality = "Medellín", soil = "D", use_group = "I" }
loads = { occupancy = "housing" }
soil = { bearing = 250 }
sizing = { mode = "keep" }
"""
FLAGS = {"municipality": "Medellín", "soil": "D", "use_group": "I", "occupancy": "housing", "bearing": 250}


def write_project(folder, text):
    (folder / "project.toml").write_text(SITE + text, encoding="utf-8")
    return folder / "project.toml"


def finding_ids(results, severity=None):
    return [finding["id"] for finding in results["findings"] if severity in (None, finding["severity"])]
