import pytest

from bimnsr.importers.ifc.descriptions import Description, Layer
from bimnsr.importers.ifc.materials import makeup_of
from bimnsr.importers.ifc.rules import ifc_rules
from bimnsr.model.findings import InputError
from tests.importers.ifc.ifc_models import Model, noted


@pytest.fixture(scope="module")
def rules():
    return ifc_rules(None)


@pytest.mark.parametrize(
    ("name", "material", "substance", "fc"),
    [
        ("Columnas Rectangulares Concreto", "<Unnamed>", "concrete", None),
        ("Viga", "HORMIGÓN f'c=210 kg/cm2", "concrete", 21),
        ("Viga", "Concreto 3000 PSI", "concrete", 21),
        ("Viga", "Concreto 4.000 psi", "concrete", 28),
        ("Viga", "Concreto 24,5 MPa", "concrete", 24.5),
        ("Viga f´c 280", "", "concrete", 28),
        ("Pilar", "Betão C25/30", "concrete", 25),
        ("Pilar", "Concreto fck 30", "concrete", 30),
        ("Pilar", "HA-25", "concrete", 25),
        ("B1", "4000Psi", "concrete", 28),
        ("B1", "C40", "concrete", 40),
        ("B1", "M25", "concrete", 20),
        ("Колонна", "Бетон В30", "concrete", 24),
        ("Stütze", "Stahlbeton", "concrete", None),
        ("Poteau", "Béton armé", "concrete", None),
        ("C1", "コンクリート-構造", "concrete", None),
        ("Viga bloque B", "Concreto", "concrete", None),
        ("Columna C30", "", None, None),
        ("Columna", "Concreto 30x30", "concrete", None),
        ("Concrete beam", "Precast concrete 45 MPa", "precast", 45),
        ("In-situ concrete beam", "concrete_prefab", "concrete", None),
        ("HEA200", "", "steel", None),
        ("Viga", "Acero 350 MPa", "steel", None),
        ("Viga metálica", "Concreto", "steel", None),
        ("Träger", "Brettschichtholz C24", "timber", None),
        ("Concrete slab on metal deck", "", "concrete", None),
        ("Muro", "Bloques de concreto", "masonry", None),
    ],
)
def test_material_and_strength_from_words(rules, name, material, substance, fc):
    makeup = makeup_of(Description(name, "", (Layer(material),)), rules)
    assert (makeup.substance, makeup.fc) == (substance, fc)


def column(model, **named):
    return model.add("IfcColumn", model.box((0, 0, 0), (300, 300, 3000)), **named)


@pytest.mark.parametrize(
    ("name", "kind", "value"),
    [
        ("CompressiveStrength", "IfcPressureMeasure", 28e6),
        ("Resistencia a la compresion", "IfcReal", 280.0),
        ("F'C", "IfcLabel", "4000 psi"),
        ("StrengthClass", "IfcLabel", "C28/35"),
    ],
)
def test_strength_from_a_property(tmp_path, name, kind, value):
    model = Model()
    model.set_property(column(model), name, kind, value)
    assert model.read(tmp_path).sticks[0].fc == 28


def test_material_from_the_type_and_casting_from_the_assembly(tmp_path):
    model = Model()
    kind = model.rooted("IfcColumnType", Name="T1", PredefinedType="COLUMN")
    model.made_of(kind, model.new("IfcMaterial", "Madera"))
    model.rooted("IfcRelDefinesByType", RelatedObjects=[column(model, material=None)], RelatingType=kind)
    assembly = model.add("IfcElementAssembly", material=None)
    model.set_property(assembly, "Cast unit type", "IfcLabel", "Precast")
    model.aggregate(assembly, column(model))
    assert [stick.material for stick in model.read(tmp_path).sticks] == ["timber", "precast"]


def test_a_guess_and_a_dispute_are_reported(tmp_path):
    model = Model()
    silent, disputed = column(model, material=None), column(model, name="Columna de acero")
    parts = model.read(tmp_path)
    assert noted(parts, "ifc.assumed_concrete") == {silent.GlobalId}
    assert noted(parts, "ifc.disputed_material") == {disputed.GlobalId}


MAPPING = """
[[ifc.roles]]
role = "ignored"
words = ["decorativa"]

[[ifc.roles]]
role = "column"
classes = ["IfcFurniture"]

[[ifc.materials]]
material = "concrete"
words = ["Mezcla 7", "prefabricado en obra"]
fc = "350 kg/cm2"
"""


def test_a_users_mapping_prevails(tmp_path):
    model = Model()
    column(model, material="MEZCLA-7")
    column(model, name="Columna prefabricada", material="Prefabricado en obra")
    model.add("IfcFurniture", model.box((0, 0, 0), (300, 300, 3000)), material="Mezcla 7")
    ornament = column(model, name="Columna decorativa")
    parts = model.read(tmp_path, MAPPING)
    assert [(stick.material, stick.fc) for stick in parts.sticks] == 3 * [("concrete", 35)]
    assert noted(parts, "ifc.ignored") == {ornament.GlobalId}


def test_a_misspelt_key_in_a_mapping_is_refused(tmp_path):
    with pytest.raises(InputError, match="words"):
        Model().read(tmp_path, '[[ifc.roles]]\nrole = "column"\nword = ["x"]')


def test_spaces_suggest_occupancies(tmp_path):
    model = Model()
    for name in ("Salón de clases 2", "BALCÓN", "Baño"):
        model.add("IfcSpace", model.box((0, 0, 3000), (4000, 3000, 5500)), material=None, name="201", LongName=name)
    parts = model.read(tmp_path)
    assert [(z.use.occupancy, z.elevation, z.outline.polygon.area) for z in parts.zones] == [
        ("classrooms", 3000, 12e6),
        ("balcony", 3000, 12e6),
    ]
    assert len(noted(parts, "ifc.space_unknown")) == 1


@pytest.mark.parametrize("name", ["Columna sobre pilote", "Columna a la vista, formaleta lisa", "Columna escalera"])
def test_a_passing_word_does_not_take_a_column_away(tmp_path, name):
    model = Model()
    column(model, name=name)
    assert [(stick.kind, stick.material) for stick in model.read(tmp_path).sticks] == [("column", "concrete")]
