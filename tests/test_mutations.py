"""Whatever is done to a file, the result is a design or a refusal. `scripts/mutation_sweep.py` tries more seeds."""

import pytest

import bimnsr
from bimnsr.resources import shipped
from tests.mutations import HOUSE, mutated, outcome

SAMPLES = shipped("samples")
PROJECTS = sorted(f"{path.parent.name}/{path.name}" for path in SAMPLES.glob("*/project.toml"))
IN_THE_ESTATE = ("retaining-wall", "tank")  # slow, and designed there
ELEMENTS = sorted(f"elements/{p.name}" for p in (SAMPLES / "elements").iterdir() if p.stem not in IN_THE_ESTATE)
GROWING = HOUSE.replace('sizing = { mode = "keep" }\n', "")


def outcomes(name, folder, depth, wanted):
    """Seeds in order until so many have got past the reader, which is where the slips are worth most."""
    found = []
    for seed in range(200):
        print(name, "seed", seed)
        found.append(outcome(name, mutated(name, seed), folder / str(seed), depth))
        if len(found) - found.count("refused") == wanted:
            return found
    pytest.fail("nearly every mutation is refused")


@pytest.mark.parametrize("name", [*PROJECTS, "estate.toml"])
def test_a_mutated_project_is_framed_or_refused(tmp_path, name):
    assert "read" in outcomes(name, tmp_path, "read", 2)


@pytest.mark.parametrize("name", ["la-cruzada/la-cruzada.dxf", "la-cruzada/la-cruzada.ifc"])
def test_a_mutated_plan_or_model_is_framed_or_refused(tmp_path, name):
    assert "read" in outcomes(name, tmp_path, "read", 4)


@pytest.mark.parametrize("name", ELEMENTS)
def test_a_mutated_element_is_designed_or_refused(tmp_path, name):
    assert {"pass", "fail"} & set(outcomes(name, tmp_path, "results", 1))


@pytest.mark.parametrize("name", ["house.toml", "estate.toml"])
def test_a_mutated_building_is_designed_or_refused(tmp_path, name):
    assert {"pass", "fail"} & set(outcomes(name, tmp_path, "results", 1))


SLIPS = {
    "storey": ("Cubierta = 2.6", "Cubierta = 260", r": C-A1.* rises 260\.0 m.*elevations"),
    "span": ("B = 3.5", "B = 350", r": V-.* runs 350\.0 m.*axes"),
    "overhang": ("2+0.8", "2+80", r":10: slabs\[1\]: The slab reaches 80\.0 m"),
    "beam": ("25x30", "8x8", r":9: beams\[1\]\.section: A side under 9\.5 cm"),
    "column": ("30x30", "10x30", r":8: columns\[1\]\.section: A side under 12 cm"),
    "no columns": ('columns = [{ section = "30x30" }]', "", r": .* no concrete columns"),
    "town": ("Medellín", "Medelin del Norte", r":2: site: There is no municipality"),
    "long number": ("B = 3.5", "B = 1" + 400 * "0", r":6: axes\.x\.B"),
    "endless number": ("B = 3.5", "B = 1" + 5000 * "0", r": "),
    "quoted format": ("format = 1", 'format = "1"', r":1: format: Write a whole number"),
    "repeated key": ("format = 1", "format = 1\nformat = 1", r": .*line 2.*already given"),
    "count": ("format = 1", "format = 1\nsizing.trials = 0", r":2: sizing\.trials: Write at least 1, not 0"),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_an_absurd_value_is_refused_with_its_file_and_place(tmp_path, slip):
    old, new, message = SLIPS[slip]
    (path := tmp_path / "house.toml").write_text(GROWING.replace(old, new), encoding="utf-8")
    with pytest.raises(bimnsr.InputError, match=r"house\.toml" + message):
        bimnsr.design_building(path, tmp_path / "out")


@pytest.mark.parametrize(("old", "new"), [("B = 3.5", "B = 0.05"), ("25x30", "10x10")])
def test_a_tiny_dimension_fails(tmp_path, old, new):
    assert outcome("house.toml", HOUSE.replace(old, new), tmp_path, "results") == "fail"
