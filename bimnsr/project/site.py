"""A site on its own, from the command line's flags and the `[site]` of a project file."""

from collections.abc import Mapping
from pathlib import Path

from bimnsr.model.findings import InputError
from bimnsr.settings.site import Site
from bimnsr.settings.table import Table
from bimnsr.settings.validation import validated
from bimnsr.text_files import read_toml


class _SiteOnly(Table):
    site: Site


def read_site(project: Path | None, flags: Mapping[str, str | None]) -> Site:
    """`flags` go by the keys of `[site]`, and prevail over the file."""
    tables, text = read_toml(project) if project else ({}, "")
    site = tables.get("site", {})
    if isinstance(site, dict):
        site = site | {key: typed for key, typed in flags.items() if typed is not None}
        if missing := [f"--{key.replace('_', '-')}" for key in ("municipality", "use_group") if key not in site]:
            raise InputError("spectrum.missing_flags", flags=", ".join(missing))
    return validated(_SiteOnly, {"site": site}, project or "bimnsr spectrum", text).site
