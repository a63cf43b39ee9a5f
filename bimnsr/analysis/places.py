"""Finding a municipality or a microzone from what a person types."""

import difflib
import re
from collections.abc import Iterable
from functools import cache

from bimnsr.model.findings import InputError
from bimnsr.nsr10.municipalities import Municipality, microzone_curves, municipalities
from bimnsr.settings.table import folded

MAX_SUGGESTIONS = 8

# Official or everyday names that are not those of Apéndice A-4.
_OTHER_NAMES = {
    "Bogotá": "11001",
    "Santafé de Bogotá": "11001",
    "Bogotá Distrito Capital": "11001",
    "Santiago de Cali": "76001",
    "Cartagena de Indias": "13001",
    "San José de Cúcuta": "54001",
    "San Juan de Pasto": "52001",
    "Guadalajara de Buga": "76111",
    "San Andrés de Tumaco": "52835",
    "San Andrés Isla": "88001",
    "Providencia Isla": "88564",
    "Santa Cruz de Mompox": "13468",
    "Mompox": "13468",
    "Santiago de Tolú": "70820",
    "Inírida": "94001",
    "Güepsa": "68327",
    "Istmina": "27361",
    "Curillo": "18205",
}
_OTHER_DEPARTMENTS = {"11001": ("Cundinamarca", "Bogotá", "D. C.")}


def find_municipality(typed: str) -> Municipality:
    """By DANE code, by name, or by "name, department"; without regard to case, accents, spaces or articles."""
    if typed.strip().isdecimal():
        found = [town for town in municipalities() if town.code == typed.strip().zfill(5)]
        if not found:
            raise InputError("site.unknown_code", typed=typed)
        return found[0]
    found = _named().get(_key(typed)) or _in_department(typed)
    if len(found) > 1:
        raise InputError("site.homonyms", typed=typed, options=_listed(found))
    if found:
        return found[0]
    if near := _near(re.split(r"[,(/]| - ", typed)[0]):
        raise InputError("site.near_miss", typed=typed, options=_listed(near))
    raise InputError("site.unknown", typed=typed)


def find_microzone(town: Municipality, typed: str) -> str:
    zones = microzone_names(town)
    if not zones:
        raise InputError("site.no_microzones", town=town.name)
    for zone in zones:
        if _key(zone) == _key(typed).removeprefix("microzona").removeprefix("zona"):
            return zone
    raise InputError("site.unknown_microzone", typed=typed, town=town.name, zones=", ".join(zones))


def microzone_names(town: Municipality) -> list[str]:
    return list(dict.fromkeys(row.zone for row in microzone_curves(town.code)))


def _words(text: str) -> list[str]:
    return [word for word in re.findall(r"[a-z0-9]+", folded(text)) if word not in ("el", "la", "de", "del")]


def _key(text: str) -> str:
    return "".join(_words(text))


@cache
def _named() -> dict[str, list[Municipality]]:
    by_code = {town.code: town for town in municipalities()}
    names = [(town.name, town) for town in municipalities()]
    named: dict[str, list[Municipality]] = {}
    for name, town in names + [(name, by_code[code]) for name, code in _OTHER_NAMES.items()]:
        named.setdefault(_key(name), []).append(town)
    return named


def _in_department(typed: str) -> list[Municipality]:
    words = _words(re.sub(r"(?i),\s*colombia\W*$", "", typed))
    for cut in range(len(words), 0, -1):
        towns, department = _named().get("".join(words[:cut]), []), "".join(words[cut:])
        exact = [town for town in towns if not department or department in _departments(town)]
        if found := exact or [town for town in towns if department in _short_departments(town)]:
            return found
    return []


def _departments(town: Municipality) -> list[str]:
    return [_key(name) for name in (town.department, *_OTHER_DEPARTMENTS.get(town.code, ()))]


def _short_departments(town: Municipality) -> list[str]:
    """The first word of "Valle del Cauca", and the islands' name."""
    return [_words(town.department)[0], *(["sanandres"] if town.code.startswith("88") else [])]


def _near(typed: str) -> list[Municipality]:
    key = _key(typed)
    close = difflib.get_close_matches(key, _named(), n=MAX_SUGGESTIONS, cutoff=0.8)
    parts = [name for name in _named() if min(len(key), len(name)) >= 4 and (key in name or key.startswith(name))]
    towns = dict.fromkeys(town for name in close + parts for town in _named()[name])
    return list(towns)[:MAX_SUGGESTIONS]


def _listed(towns: Iterable[Municipality]) -> str:
    return "; ".join(f'"{town.name}, {town.department}" ({town.code})' for town in towns)
