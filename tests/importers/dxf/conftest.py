import pytest

from bimnsr.importers.dxf import read_drawing


@pytest.fixture
def read(tmp_path):
    """Save a sheet and read it back."""

    def saved_and_read(sheet, storeys=None, mapping=None, **saving):
        rules = None
        if mapping:
            rules = tmp_path / "mapping.toml"
            rules.write_text(mapping, encoding="utf-8")
        return read_drawing([sheet.save(tmp_path / "plano.dxf", **saving)], storeys, rules)

    return saved_and_read
