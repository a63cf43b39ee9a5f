"""Taking entities out of a file together with all that only they used."""

from collections.abc import Iterator

import ifcopenshell

from bimnsr.ifc_file import Entity

# Nothing need refer to these for them to belong in a file.
_STANDING = ("IfcRoot", "IfcRepresentationContext", "IfcMaterial", "IfcOwnerHistory", "IfcPresentationStyle")
# These refer to what they describe, and mean nothing without it.
_RIDERS = ("IfcStyledItem", "IfcShapeAspect", "IfcPresentationLayerAssignment", "IfcIndexedColourMap")


class Bin:
    """Entities are noted by number, as a handle to one that has been removed is not safe to touch."""

    def __init__(self, file: ifcopenshell.file) -> None:
        self._file = file
        self._discarded: list[int] = []
        self._loose: list[int] = []
        self._gone: set[int] = set()

    def discard(self, entity: Entity) -> None:
        self._discarded.append(entity.id())

    def release(self, entity: Entity) -> None:
        """Its attributes are about to change: what they hold now goes, unless something uses it in the end."""
        self._loose += [held.id() for held in self._held(entity)]

    def empty(self) -> None:
        # Relations go first, so that their long lists are not rewritten for each member that leaves.
        for number in sorted(self._discarded, key=lambda n: not self._file.by_id(n).is_a("IfcRelationship")):
            self._remove(number)
        while self._loose:
            if (number := self._loose.pop()) not in self._gone and self._is_unused(self._file.by_id(number)):
                self._remove(number)

    def _is_unused(self, entity: Entity) -> bool:
        if any(map(entity.is_a, _STANDING)) or self._file.get_total_inverses(entity) > len(_RIDERS):
            return False
        return all(any(map(user.is_a, _RIDERS)) for user in self._file.get_inverse(entity))

    def _remove(self, number: int) -> None:
        if number in self._gone:
            return
        entity = self._file.by_id(number)
        orphans = sorted(user.id() for user in self._file.get_inverse(entity) if _needs(user, entity))
        self._gone.add(number)
        for orphan in orphans:
            self._remove(orphan)
        self.release(entity)
        self._file.remove(entity)

    def _held(self, entity: Entity) -> Iterator[Entity]:
        return (held for held in self._file.traverse(entity, max_levels=1)[1:] if held.id())


def _needs(user: Entity, entity: Entity) -> bool:
    """Whether a relation or a rider would be left with one end empty."""
    links = user.is_a("IfcRelationship") or any(map(user.is_a, _RIDERS))
    return links and any(value in (entity, (entity,)) for value in user)
