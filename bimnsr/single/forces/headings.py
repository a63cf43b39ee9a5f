"""What each column of a table is, from its heading in English or Spanish."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from bimnsr.model.findings import InputError
from bimnsr.settings.table import folded
from bimnsr.single.forces.figures import is_figure, is_unit
from bimnsr.single.forces.grids import Grid, text_of
from bimnsr.single.forces.keys import ForcesTable

COMPONENTS = ("p", "vb", "vh", "t", "mh", "mb")  # in the order of `model.forces`
LABELS = ("case", "step", "station", "member", "storey")
IGNORED = "ignore"
HEADING_WITHIN = 60  # rows

_WORDS = {
    "case": "case outputcase loadcase loadcasecombo loadcombo load combo combination comb caso casodecarga "
    "casodesalida casocombo combinacion combinaciondecarga carga estadodecarga hipotesis",
    "step": "step steptype maxmin tipodepaso paso",
    "number": "stepnum stepnumber steplabel numerodepaso",
    "station": "station at estacion abscisa distance distancia",
    "location": "location loc part position end posicion ubicacion localizacion extremo",
    "member": "member frame column beam pier wall label uniquename joint jointlabel point node elem element span "
    "miembro elemento barra columna viga muro etiqueta nombreunico nudo nodo punto luz vano tramo apoyo",
    "storey": "story storey level floor piso nivel planta",
    IGNORED: "casetype tipodecaso frameelem elemstation elementstation estaciondelelemento notes note notas nota "
    "comments remarks observaciones comentarios section seccion",
    "p": "p pu n nu axial axialforce fuerzaaxial cargaaxial",
    "t": "t tu torsion torque torsor",
    "m": "m mu moment momento",
    "v": "v vu shear cortante",
}
_TOKENS = {word: token for token, words in _WORDS.items() for word in words.split()}
_ABOUT_AN_AXIS = re.compile(r"(m|mu|moment|momento|v|vu|f|shear|cortante)([23xyzhb])\2?")
# The two planes of bending, each a moment with its shear, and the torsion, in each way of naming them.
_FAMILIES = (
    (("mh", "vh"), ("mb", "vb"), "t"),
    (("m3", "v2"), ("m2", "v3"), "t"),
    (("m", "v"), ("", ""), "t"),
    (("mx", "vy"), ("my", "vx"), "mz"),
    (("my", "vz"), ("mz", "vy"), "mx"),
)
_PLAIN, _ONE_PLANE, _UPRIGHT_Z, _ALONG_X = _FAMILIES[0], *_FAMILIES[2:]
_FORCES = {"p", *(token for first, second, torsion in _FAMILIES for token in (*first, *second, torsion))} - {""}


@dataclass(frozen=True, slots=True)
class Heading:
    column: int
    text: str
    token: str
    unit: str = ""


@dataclass(frozen=True)
class Header:
    """The `row` of a grid that has its headings. Data start at `first`, past any row of units."""

    grid: Grid
    row: int
    first: int
    headings: tuple[Heading, ...]

    def of(self, *tokens: str) -> list[Heading]:
        return [heading for token in tokens for heading in self.headings if heading.token == token]

    def place(self, heading: Heading) -> str:
        return self.grid.address(self.row, heading.column)


def find_header(grids: Iterable[Grid], keys: ForcesTable) -> Header:
    """The first reading of a text that has headings; of a workbook, the one sheet that has."""
    own = _own_headings(keys.headings)
    found, source, sheets = list[Header](), "", list[str]()
    for grid in grids:
        source, sheets = grid.source, [*sheets, grid.sheet]
        wanted = not (keys.sheet and grid.sheet) or folded(grid.sheet) == folded(keys.sheet or "")
        if wanted and (header := _header(grid, own)):
            found.append(header)
            if not grid.sheet:
                break
    if len(found) > 1 or (keys.sheet and any(sheets) and folded(keys.sheet) not in map(folded, sheets)):
        raise InputError("forces.which_sheet", source=source, known=", ".join([h.grid.sheet for h in found] or sheets))
    if not found:
        raise InputError("forces.no_headings", source=source)
    return found[0]


def components(header: Header, keys: ForcesTable, *, reactions: bool, is_beam: bool) -> dict[str, Heading]:
    """By the names of `COMPONENTS`. With `reactions`, FZ may be the axial force."""
    given: dict[str, Heading] = {}
    for heading in header.headings:
        if not heading.token:
            raise InputError("forces.unknown_heading", place=header.place(heading), heading=heading.text)
        if heading.token in _FORCES and given.setdefault(heading.token, heading) is not heading:
            raise InputError("forces.heading_twice", place=header.place(heading), heading=heading.text)
    axial = "vz" if reactions else "vx" if keys.program == "midas" else "p"
    if "p" not in given and axial in given:
        given["p"] = given.pop(axial)
    fitting = [
        f for f in _FAMILIES if given.keys() <= {"p", "t", *f[0], *f[1], f[2]} and len({"t", f[2]} & {*given}) < 2
    ]
    if len(fitting) > 1 and fitting[0] is _UPRIGHT_Z and not given.keys() & {"vx", "vz"}:
        fitting = [family for family in fitting if family[2] not in given][:1]
    if not fitting:
        names = ", ".join(heading.text for heading in given.values())
        raise InputError("forces.mixed_headings", source=header.grid.name, headings=names)
    first, second, torsion = family = fitting[0]
    usual = family is _PLAIN or (is_beam and (family is _ONE_PLANE or (keys.program and family is not _UPRIGHT_Z)))
    if keys.bends_h or not usual:
        named = _named(keys.bends_h or "", {})[0]
        if not named or named not in (first[0], second[0]):
            moments = ", ".join(given[token].text for token in (first[0], second[0]) if token in given)
            raise InputError("forces.which_side", source=header.grid.name, moments=moments)
        first, second = (first, second) if named == first[0] else (second, first)
    tokens = ("p", second[1], first[1], "t" if "t" in given else torsion, first[0], second[0])
    return {name: given[token] for name, token in zip(COMPONENTS, tokens, strict=True) if token in given}


def _own_headings(stated: Mapping[str, str]) -> dict[str, str]:
    known = (*COMPONENTS, *LABELS, IGNORED)
    for heading, meaning in stated.items():
        if folded(meaning) not in known:
            raise InputError("forces.unknown_meaning", name=heading, typed=meaning, known=", ".join(known))
    return {_key(heading): folded(meaning) for heading, meaning in stated.items()}


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", folded(text))


def _named(text: str, own: Mapping[str, str]) -> tuple[str, str]:
    """The token of a heading and its unit, as in "M3 (tonf-m)" or "P kN"."""
    cuts = [len(text), *(match.start() for match in re.finditer(r"[\s(\[_,/]", text))]
    readings = [(_key(text[:cut]), text[cut:].strip(" ()[]_,/")) for cut in cuts]
    for key, unit in sorted(readings, key=lambda reading: not is_unit(reading[1])):
        if not unit or is_unit(unit):
            about = _ABOUT_AN_AXIS.fullmatch(key)
            plain = ("m" if about[1][0] == "m" else "v") + about[2] if about else _TOKENS.get(key, "")
            if token := own.get(_key(text)) or own.get(key) or plain:
                return token, unit
    return "", ""


def _header(grid: Grid, own: Mapping[str, str]) -> Header | None:
    for row, cells in enumerate(grid.cells[:HEADING_WITHIN]):
        texts = {column: text_of(cell) for column, cell in enumerate(cells) if cell != ""}
        headings = [Heading(column, text, *_named(text, own)) for column, text in texts.items()]
        known = [heading for heading in headings if heading.token]
        if len(known) >= max(2, len(headings) / 2) and any(heading.token in _FORCES for heading in known):
            return _with_units(grid, row, headings)
    return None


def _with_units(grid: Grid, row: int, headings: list[Heading]) -> Header:
    first = next((n for n in range(row + 1, len(grid.cells)) if any(c != "" for c in grid.cells[n])), row + 1)
    below = dict(enumerate(grid.cells[first])) if first < len(grid.cells) else {}
    measured = [h for h in headings if h.token in (*_FORCES, "station")]
    cells = [below.get(heading.column, "") for heading in measured]
    if any(map(is_figure, cells)) or not any(is_unit(text_of(cell)) for cell in cells):
        return Header(grid, row, row + 1, tuple(headings))
    units = {heading: text_of(cell) for heading, cell in zip(measured, cells, strict=True)}
    for heading, unit in units.items():
        if unit and heading.unit and _key(unit) != _key(heading.unit):
            raise InputError(
                "forces.two_units", place=grid.address(first, heading.column), heading=heading.text, unit=unit
            )
    headings = [Heading(h.column, h.text, h.token, units.get(h) or h.unit) for h in headings]
    return Header(grid, row, first + 1, tuple(headings))
