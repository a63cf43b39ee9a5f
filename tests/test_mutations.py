"""Whatever is done to a file, the result is a design or a refusal. `scripts/mutation_sweep.py` tries more seeds."""

import pytest

import bimnsr
from bimnsr.resources import shipped
from tests.mutations import HOUSE, mutated, outcome

SAMPLES = shipped("samples")
PROJECTS = sorted(f"{path.parent.name}/{path.name}" for path in SAMPLES.glob("*/project.toml"))
ELEMENTS = sorted(f"elements/{path.name}" for path in (SAMPLES / "elements").iterdir())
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
    assert "read" in outcomes(name, tmp_path, "read", 6)


@pytest.mark.parametrize("name", ELEMENTS)
def test_a_mutated_element_is_designed_or_refused(tmp_path, name):
    assert {"pass", "fail"} & set(outcomes(name, tmp_path, "results", 1))


@pytest.mark.parametrize(("name", "designs"), [("house.toml", 2), ("estate.toml", 1)])
def test_a_mutated_building_is_designed_or_refused(tmp_path, name, designs):
    assert {"pass", "fail"} & set(outcomes(name, tmp_path, "results", designs))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Cubierta = 2.6", "Cubierta = 260", r"house\.toml: C-A1.* rises 260\.0 m.*elevations"),
        ("B = 3.5", "B = 350", r"house\.toml: V-.* runs 350\.0 m.*axes"),
        ("25x30", "8x8", r"house\.toml:9: beams\[1\]\.section: A side under 9\.5 cm"),
        ("30x30", "10x30", r"house\.toml:8: columns\[1\]\.section: A side under 12 cm"),
        ("B = 3.5", "B = 1" + 400 * "0", r"house\.toml:6: axes\.x\.B"),
        ("B = 3.5", "B = 1" + 5000 * "0", r"house\.toml: "),
        ("format = 1", 'format = "1"', r"house\.toml:1: format: Write a whole number"),
        ("format = 1", "format = 1\nformat = 1", r"house\.toml: .*line 2.*already given"),
        ("format = 1", "format = 1\nsizing.trials = 0", r"house\.toml:2: sizing\.trials: Write at least 1, not 0"),
    ],
    ids=["storey", "span", "beam", "column", "long number", "endless number", "quoted format", "repeated", "count"],
)
def test_an_absurd_value_is_refused_with_its_place(tmp_path, old, new, message):
    (path := tmp_path / "house.toml").write_text(GROWING.replace(old, new), encoding="utf-8")
    with pytest.raises(bimnsr.InputError, match=message):
        bimnsr.design_building(path, tmp_path / "out")


@pytest.mark.parametrize(("old", "new"), [("B = 3.5", "B = 0.05"), ("25x30", "10x10")])
def test_a_tiny_dimension_fails(tmp_path, old, new):
    assert outcome("house.toml", HOUSE.replace(old, new), tmp_path, "results") == "fail"
