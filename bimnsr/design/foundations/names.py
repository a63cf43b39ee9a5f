"""Ids of proposed elements, made from those of their columns so that they stay the same from run to run."""

from itertools import count

from bimnsr.model.members import Member


def without_level(column: Member) -> str:
    """`A1` for the column `C-A1-N1`."""
    parts = column.id.split("-")
    return "-".join(parts[1:-1]) if len(parts) > 2 and parts[0] == "C" else column.id


def unique_id(wanted: str, taken: set[str]) -> str:
    """The id, numbered if it is taken already. It is then taken."""
    tries = (f"{wanted}.{number}" if number > 1 else wanted for number in count(1))
    chosen = next(name for name in tries if name not in taken)
    taken.add(chosen)
    return chosen
