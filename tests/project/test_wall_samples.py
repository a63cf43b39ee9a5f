from dataclasses import replace

from bimnsr.analysis import drift_demands
from bimnsr.model.piers import piers
from bimnsr.project.samples import sample_project
from tests.wall_jobs import building, tables


def text_of(name):
    return sample_project(name).read_text(encoding="utf-8")


def worst_drift(made, text):
    return max(demand.ratio for demand in drift_demands(made, tables(text)))


def test_the_school_fails_drift_as_a_bare_frame_and_meets_it_with_its_walls():
    # Chaparro and Durán (2008) found 7.8 cm against 3.65 allowed, with 40x40 members and no walls.
    published = text_of("colegio-bucaramanga").replace('"55x55"', '"40x40"').replace('"40x50"', '"40x40"')
    bare = published.replace("structural = true", "structural = false")
    assert worst_drift(replace(building(bare), walls=()), bare) > 1
    assert worst_drift(building(published), published) < 1


def test_the_tower_stands_on_walls_alone():
    tower = building(text_of("torre-muros"))
    assert not tower.members and len(tower.levels) == 12
    # On each storey: two T's, one C and six planar walls.
    assert sorted(len(pier.legs) for pier in piers(tower) if pier.bottom == 0) == [1] * 6 + [2, 2, 3]
