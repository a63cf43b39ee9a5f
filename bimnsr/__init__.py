"""Reinforced-concrete buildings under NSR-10, from the architect's file to the bars.

The names in `__all__` are the whole public API. Everything else in the package is internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from bimnsr.version import VERSION

if TYPE_CHECKING:
    from bimnsr.api import check_building, design_building, design_element, import_building
    from bimnsr.model.findings import InputError

__version__ = VERSION
__all__ = ["InputError", "__version__", "check_building", "design_building", "design_element", "import_building"]


def __getattr__(name: str) -> object:
    # Imported on first use, so that the command line starts quickly.
    if name not in __all__:
        raise AttributeError(f"module 'bimnsr' has no attribute {name!r}")
    return getattr(import_module("bimnsr.model.findings" if name == "InputError" else "bimnsr.api"), name)
