import json
import shutil
from dataclasses import replace

import ifcopenshell
import ifcopenshell.guid
import pytest

from bimnsr import design_building
from bimnsr.exporters.earlier_results import Earlier, read_earlier
from bimnsr.exporters.ifc import write_ifc
from bimnsr.model.geometry import Placement
from bimnsr.model.revisions import Memory
from bimnsr.model.sections import Rect
from bimnsr.project.identities import Identities
from tests.buildings import grid_building, settings
from tests.exporters.ifc.small_designs import design_of
from tests.pipeline.small_jobs import finding_ids, write_project

PROJECT = """
source = { file = "architect.ifc" }
overrides = [{ members = ["C-A2-N1"], section = "50x50" }, { members = ["C-C1-N1"], locked = true }]
"""
OUTPUTS = ["ifc", "dxf"]


def frame(spans, **more):
    return grid_building(spans, (4000,), (3000,), columns=Rect(450, 450), beams=Rect(350, 450), slab=150, **more)


def issue(folder, spans, west=0.0):
    """An architect's file with no axes and no analysis model, whose GlobalIds are all new."""
    building = replace(frame(spans), axes=(), placement=Placement((west, 0.0, 0.0)))
    write_ifc(design_of(building), settings(), folder / "architect.ifc")
    model = ifcopenshell.open(folder / "architect.ifc")
    for kind in ("IfcStructuralItem", "IfcStructuralAnalysisModel"):
        for entity in model.by_type(kind):
            model.remove(entity)
    for entity in model.by_type("IfcRoot"):
        entity.OwnerHistory = None
        entity.Name = None if entity.is_a("IfcElement") else entity.Name
        entity.GlobalId = ifcopenshell.guid.compress(f"{int(sum(spans)):016x}{entity.id():016x}")
    model.write(folder / "architect.ifc")


def design(folder, only=OUTPUTS):
    return design_building(folder / "project.toml", folder / "out", only=only)


def files(folder):
    return {path.name: path.read_bytes() for path in (folder / "out").rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """Axes A, B and C are invented at x = 0, 4 and 8 m."""
    folder = tmp_path_factory.mktemp("first")
    write_project(folder, PROJECT)
    issue(folder, (4000, 4000))
    return folder, design(folder)


@pytest.fixture(scope="module")
def second(first, tmp_path_factory):
    """A new bay to the west, the middle row 0.2 m further east, and the east row gone."""
    folder = tmp_path_factory.mktemp("second")
    shutil.copytree(first[0], folder, dirs_exist_ok=True)
    issue(folder, (3500, 4200), west=-3500.0)
    return folder, design(folder)


def members(results):
    return {member["id"]: member for member in results["members"]}


def test_members_keep_their_ids_and_overrides_though_ids_and_axes_have_changed(first, second):
    before, after = members(first[1]), members(second[1])
    assert not {m["source_id"] for m in before.values()} & {m["source_id"] for m in after.values()} - {None}
    assert after["C-A2-N1"]["start_m"][:2] == before["C-A2-N1"]["start_m"][:2] == [0, 4]
    assert [name for name, m in after.items() if m["section"].get("b_mm") == 500] == ["C-A2-N1"]
    assert after["C-B1-N1"]["start_m"][:2] == [4.2, 0]
    assert (after["Z-A1"]["start_m"][0], after["Z-A1r2"]["start_m"][0]) == (0, -3.5)
    assert "revision.ids_kept" in finding_ids(second[1])


def test_an_override_whose_member_has_gone_is_a_finding(first, second):
    assert "project.override_unmatched" not in finding_ids(first[1])
    (lost,) = [finding for finding in second[1]["findings"] if finding["id"] == "project.override_unmatched"]
    assert "C-C1-N1" in lost["message"]


def test_the_change_report(first, second):
    changes = second[1]["changes"]
    columns = {
        key: {e["id"]: e for e in changes[key] if e["kind"] == "column"} for key in ("added", "removed", "moved")
    }
    assert set(columns["added"]) == {"C-A1r2-N1", "C-A2r2-N1"}
    assert set(columns["removed"]) == {"C-C1-N1", "C-C2-N1"}
    assert {name: entry["by_m"] for name, entry in columns["moved"].items()} == {"C-B1-N1": 0.2, "C-B2-N1": 0.2}
    assert {"id": "L-A1-N1", "kind": "slab", "before": "400x400x15", "after": "420x400x15"} in changes["resized"]
    steel = [results["quantities"]["steel_kg"] for _, results in (first, second)]
    assert changes["steel_kg"]["change"] == pytest.approx(steel[1] - steel[0], abs=0.01)
    old, new = files(first[0]), files(second[0])
    differing = {name[:-4] for name in new if name.endswith(".dxf") and new[name] != old.get(name)}
    assert {*changes["sheets"]["changed"], *changes["sheets"]["added"]} == differing != set()
    assert "| C-B1-N1 | Columnas | 0.200 |" in new["cambios.md"].decode()


def test_unchanged_bars_keep_their_marks_and_new_shapes_take_new_ones(first, second):
    old, new = ({m["mark"]: (m["size"], m["length_m"]) for m in one[1]["bar_marks"]} for one in (first, second))
    assert all(old[mark] == new[mark] for mark in old.keys() & new.keys())
    assert old.keys() & new.keys() and old.keys() - new.keys() and new.keys() - old.keys()
    shapes = [results["revision"]["marks"] for _, results in (first, second)]
    assert shapes[0].items() < shapes[1].items()
    assert len(set(shapes[1].values())) == len(shapes[1])


def test_an_unchanged_rerun_of_a_revision_gives_the_same_bytes_and_no_report(second, tmp_path):
    shutil.copytree(second[0], tmp_path, dirs_exist_ok=True)
    results, before = design(tmp_path), files(second[0])
    assert "changes" not in results
    assert results["revision"] == second[1]["revision"]
    del before["cambios.md"], before["results.json"]
    assert {name: data for name, data in files(tmp_path).items() if name != "results.json"} == before


@pytest.mark.parametrize("spoilt", [{"revision": {"marks": [1]}}, {"members": [{"id": 3}]}, {"format": 2}], ids=str)
def test_results_with_a_wrong_record_are_damaged(spoilt, first, tmp_path):
    (tmp_path / "results.json").write_text(json.dumps(first[1] | spoilt), encoding="utf-8")
    assert read_earlier(tmp_path, "results.json") == Earlier(damaged=True)


def test_results_that_were_cut_short_are_ignored_with_a_finding(first, tmp_path):
    shutil.copytree(first[0], tmp_path, dirs_exist_ok=True)
    index = tmp_path / "out" / "results.json"
    index.write_bytes(index.read_bytes()[:5000])
    results = design(tmp_path, ["ifc"])
    assert "revision.damaged" in finding_ids(results, "warning")
    assert "changes" not in results
    assert results["bar_marks"] == first[1]["bar_marks"]


def renamed(building):
    return replace(building, members=tuple(replace(m, id=f"new{n}") for n, m in enumerate(building.members)))


def named_in_turn(*buildings):
    memory = Memory()
    for building in buildings:
        identities = Identities(memory)
        named, _ = identities.named(building, ())
        memory = Memory(building.placement, identities.all)
    return identities, [member.id for member in named.members]


def test_a_member_that_comes_back_gets_its_id_back():
    whole = frame((4000, 4000))
    _, ids = named_in_turn(whole, renamed(frame((4000,))), renamed(whole))
    assert ids == [member.id for member in whole.members]


def test_a_model_that_was_moved_and_turned_as_a_whole_keeps_its_ids():
    whole = frame((4000, 5000))
    _, ids = named_in_turn(whole, replace(renamed(whole), placement=Placement((5e5, 4000.0, 0.0), 0.7)))
    assert ids == [member.id for member in whole.members]


def test_a_source_id_follows_a_column_further_than_its_place_does():
    def sourced(building, source):
        return replace(building, members=tuple(replace(m, source_id=source(m)) for m in building.members))

    before, after = sourced(frame((4000, 4000)), lambda m: m.id), sourced(frame((5500, 2500)), lambda m: m.id)
    assert "C-B1-N1" in named_in_turn(before, renamed(after))[1]
    assert "C-B1-N1" not in named_in_turn(before, renamed(sourced(after, lambda m: "")))[1]


def test_another_building_starts_anew():
    other = renamed(grid_building((9000, 7000), (11_000,), (6000,)))
    identities, ids = named_in_turn(frame((4000, 4000)), other)
    assert not identities.related
    assert ids == [member.id for member in other.members]
