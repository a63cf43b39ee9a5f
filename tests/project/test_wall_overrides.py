import pytest

from tests.wall_jobs import FRAME_WITH_WALLS, building, framed

PARTITIONS = FRAME_WITH_WALLS.replace(', material = "concrete", structural = true', "")


def overridden(text, members, **keys):
    lines = "".join(f"{key} = {str(value).lower()}\n" for key, value in keys.items())
    made, findings = framed(f'{text}\n[[overrides]]\nmembers = "{members}"\n{lines}')
    assert "project.override_unmatched" not in {finding.id for finding in findings}
    return made


def lines(made):
    return sorted((member.start, member.end) for member in made.members)


@pytest.mark.parametrize("name", ["M-A1-A2-N1", "M20x450-Y-N1"])
def test_a_wall_takes_a_thickness_a_concrete_and_a_lock_by_id_or_group(name):
    changed, *others = overridden(FRAME_WITH_WALLS, name, thickness=30, fc=35, locked=True).walls
    assert (changed.thickness, changed.drawn, changed.concrete.fc, changed.locked) == (300, 200, 35, True)
    assert others == list(building(FRAME_WITH_WALLS).walls[1:])


@pytest.mark.parametrize("name", ["M-*", "walls[*"])
def test_walls_that_are_not_structural_give_their_beams_back(name):
    made = overridden(FRAME_WITH_WALLS, name, structural=False)
    assert lines(made) == lines(building(PARTITIONS)) and not any(wall.structural for wall in made.walls)


def test_one_storey_of_a_wall_can_be_removed():
    made = overridden(FRAME_WITH_WALLS, "M-A1-A2-N2", remove=True)
    assert len(made.walls) == 3 and "V-A1-A2-N2" in made.member and "V-A1-A2-N1" not in made.member


def test_masonry_is_structural_when_the_project_says_so():
    made = overridden(PARTITIONS, "M-*", structural=True, fc=35)
    assert lines(made) == lines(building(FRAME_WITH_WALLS))
    assert {(wall.structural, wall.material, wall.concrete) for wall in made.walls} == {(True, "masonry", None)}
