"""The engineer's decisions, a class per table of the project file. Values are read into internal units."""

from pydantic import Field

from bimnsr.settings.beam_bars import BeamBars
from bimnsr.settings.column_bars import ColumnBars
from bimnsr.settings.detailing import Detailing
from bimnsr.settings.drawings import Drawings, Identity
from bimnsr.settings.floors import Flooring
from bimnsr.settings.foundations import Foundations
from bimnsr.settings.framing import Framing
from bimnsr.settings.gravity import Gravity
from bimnsr.settings.ifc import Ifc
from bimnsr.settings.masonry import Masonry
from bimnsr.settings.materials import Materials
from bimnsr.settings.non_structural import NonStructural
from bimnsr.settings.report import Report
from bimnsr.settings.seismic import Seismic
from bimnsr.settings.site import Site
from bimnsr.settings.sizing import Prices, Sizing
from bimnsr.settings.soil import Soil
from bimnsr.settings.table import Table
from bimnsr.settings.walling import Walling
from bimnsr.settings.wind import Wind


class Settings(Table):
    project: Identity = Field(default_factory=Identity)
    site: Site
    loads: Gravity
    soil: Soil
    wind: Wind = Field(default_factory=Wind)
    materials: Materials = Field(default_factory=Materials)
    framing: Framing = Field(default_factory=Framing)
    seismic: Seismic = Field(default_factory=Seismic)
    sizing: Sizing = Field(default_factory=Sizing)
    foundations: Foundations = Field(default_factory=Foundations)
    flooring: Flooring = Field(default_factory=Flooring)
    walling: Walling = Field(default_factory=Walling)
    masonry: Masonry = Field(default_factory=Masonry)
    non_structural: NonStructural = Field(default_factory=NonStructural)
    prices: Prices = Field(default_factory=Prices)
    detailing: Detailing = Field(default_factory=Detailing)
    beam_bars: tuple[BeamBars, ...] = ()
    column_bars: tuple[ColumnBars, ...] = ()
    drawings: Drawings = Field(default_factory=Drawings)
    report: Report = Field(default_factory=Report)
    ifc: Ifc = Field(default_factory=Ifc)
