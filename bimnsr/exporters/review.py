"""What a review adds to `results.json`, and its BCF topics."""

from pathlib import Path

from bimnsr.exporters.bcf import Subject, topics_of, write_bcf
from bimnsr.exporters.results import Json
from bimnsr.model.building import Building
from bimnsr.model.review import Review


def review_json(review: Review) -> Json:
    return {
        "file": review.file_name,
        "bars_read": review.bars_read,
        "bars_placed": review.bars_placed,
        "meshes_placed": len(review.design.building.meshes),
        "products_unread": review.unread,
        "not_verified": dict(review.not_verified),
    }


def write_review_topics(review: Review, path: Path) -> None:
    """On the file that was reviewed, by its own GlobalIds. There is no file if there is nothing to say."""
    design = review.design
    if topics := topics_of(design):
        write_bcf(design, topics, Subject(review.file_name, review.file_name, source_ids(design.building)), path)


def source_ids(building: Building) -> dict[str, str]:
    kinds = (building.members, building.footings, building.slabs, building.stairs, building.walls)
    return {element.id: element.source_id for kind in kinds for element in kind}
