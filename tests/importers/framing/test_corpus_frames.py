"""Other people's buildings, against what their manifest and their solids show."""

from bimnsr.importers.ifc import read_ifc
from tests.importers.framing.drawn import blocks, frame_of


def test_a_colombian_job_comes_out_in_its_three_blocks(corpus):
    parts = read_ifc(corpus / "ifc" / "co-frame-revit-ifc4.ifc")
    building, findings = frame_of(parts)
    assert len(blocks(building)) == 3
    assert len(building.footings) == 36 and len(building.footing_under) == 32  # four are under short walls
    assert {wall.source_id for wall in building.walls} == {wall.source_id for wall in parts.walls}
    assert not any(member.proposed for member in building.members)
    in_walls = set(findings["beam_in_wall"][0].source_ids)
    left_out = {source for name in ("seated", "ledge", "widened") for source in findings[name][0].source_ids}
    assert {stick.source_id for stick in parts.sticks} <= left_out | {m.source_id for m in building.members} | in_walls


def test_columns_through_a_raft_stand_on_it(corpus):
    building, _ = frame_of(read_ifc(corpus / "ifc" / "br-frame-rebar-revit-ifc4.ifc"))
    (raft,) = building.footings
    assert (raft.kind, raft.top, len(raft.carries), len(building.beams)) == ("raft", 0, 11, 25)
