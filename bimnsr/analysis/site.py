"""The seismic hazard of the project's site: from its town, its soil or microzone, and its use."""

from dataclasses import dataclass, replace

import numpy as np

from bimnsr.analysis.places import find_microzone, find_municipality, microzone_names
from bimnsr.catalogue import Message
from bimnsr.model.findings import Finding, InputError, error, info, warning
from bimnsr.model.hazard import Hazard, Spectrum, TabulatedSpectrum
from bimnsr.model.units import KPA, M
from bimnsr.nsr10 import spectrum as code
from bimnsr.nsr10.municipalities import OTHER_MICROZONATIONS, Municipality, microzone_curves
from bimnsr.nsr10.soil_profile import PROFILE_DEPTH, Stratum, classify
from bimnsr.settings.site import Layer, Site, StudySpectrum

STUDY = "A.2.10"
ROUNDING = 0.98  # what a study loses by printing its ordinates to two figures


@dataclass(frozen=True, slots=True)
class _Motion:
    fa: float
    fv: float
    spectra: tuple[Spectrum, ...]
    threshold: Spectrum
    threshold_assumed: bool = False


def hazard(site: Site) -> Hazard:
    """Refuses a site that does not settle one design spectrum."""
    findings: list[Finding] = []
    town = find_municipality(site.municipality)
    importance = code.IMPORTANCE[site.use_group]
    soil = _soil(site, findings)
    microzone = find_microzone(town, site.microzone) if site.microzone else ""
    if site.spectrum:
        motion = _from_study(site.spectrum, town, soil, importance, findings)
    elif microzone:
        motion = _from_microzone(town, microzone, soil, importance, findings)
    else:
        motion = _from_soil(town, soil, importance, findings)
    needs_threshold = site.use_group in code.THRESHOLD_GROUPS
    if needs_threshold and motion.threshold_assumed:
        findings.append(warning("site.threshold_assumed"))
    return Hazard(
        municipality=town.name,
        department=town.department,
        dane_code=town.code,
        zone=code.hazard_zone(town.aa, town.av),
        soil=soil,
        microzone=microzone,
        use_group=site.use_group,
        aa=town.aa,
        av=town.av,
        ad=town.ad,
        fa=motion.fa,
        fv=motion.fv,
        importance=importance,
        spectra=motion.spectra,
        threshold=motion.threshold if needs_threshold else None,
        findings=tuple(findings),
    )


def _soil(site: Site, findings: list[Finding]) -> str:
    if not site.layers:
        return site.soil or ""
    profile = classify([_stratum(layer) for layer in site.layers])
    if profile is None:
        raise InputError("site.layers_incomplete")
    unit = {"n": 1.0, "su": KPA.size}.get(profile.criterion, M.size)
    reason = Message(f"site.profile.{profile.criterion}", {"figure": profile.figure / unit})
    if site.soil and site.soil != profile.letter:
        findings.append(warning("site.profile_differs", stated=site.soil, letter=profile.letter, reason=reason))
    else:
        findings.append(info("site.profile", letter=profile.letter, reason=reason))
    if (depth := sum(layer.thickness for layer in site.layers)) < PROFILE_DEPTH - 1:
        findings.append(warning("site.layers_short", depth=M.of(depth)))
    return site.soil or profile.letter


def _stratum(layer: Layer) -> Stratum:
    organic, unstable = layer.kind == "organic", layer.kind not in ("ordinary", "organic")
    return Stratum(layer.thickness, layer.vs, layer.n, layer.su, layer.plasticity, layer.moisture, organic, unstable)


def _from_soil(town: Municipality, soil: str, importance: float, findings: list[Finding]) -> _Motion:
    zones = ", ".join(microzone_names(town))
    if zones and soil in ("", "F"):
        raise InputError("site.needs_microzone", town=town.name, zones=zones)
    if soil in ("", "F"):
        raise InputError("site.soil_f" if soil else "site.needs_soil")
    if zones:
        findings.append(warning("site.microzone_missing", town=town.name, soil=soil, zones=zones))
    elif town.code in OTHER_MICROZONATIONS:
        findings.append(info("site.local_study", town=town.name))
    fa, fv = code.short_period_factor(soil, town.aa), code.long_period_factor(soil, town.av)
    threshold = code.threshold_spectrum(town.ad, code.long_period_factor(soil, town.ad))
    return _Motion(fa, fv, (code.design_spectrum(town.aa, town.av, fa, fv, importance),), threshold)


def _from_microzone(town: Municipality, zone: str, soil: str, importance: float, findings: list[Finding]) -> _Motion:
    rows = [row for row in microzone_curves(town.code) if row.zone == zone]
    design = [row for row in rows if row.level == "design"]
    spectra = tuple(code.microzone_spectrum(row, importance) for row in design)
    threshold = next(row for row in rows if row.level == "threshold")
    findings.append(info("site.microzone", zone=zone, town=town.name, decree=spectra[0].source))
    if soil == "F":
        findings.append(warning("site.microzone_soil_f"))
    fa, fv = max(row.fa for row in design), max(row.fv for row in design)
    return _Motion(fa, fv, spectra, code.microzone_threshold(threshold), threshold_assumed=not threshold.fa)


def _from_study(
    study: StudySpectrum, town: Municipality, soil: str, importance: float, findings: list[Finding]
) -> _Motion:
    curve: Spectrum
    if study.points:
        periods, ordinates = zip(*((t, sa * importance) for t, sa in study.points), strict=True)
        curve = TabulatedSpectrum("", STUDY, periods, ordinates, max(ordinates) / 2.5)
        # The factors that would give A.2.6 the same plateau and the same ordinate at 1 s or at the plateau's end.
        late = max(curve.tc, 1.0)
        fa, fv = curve.ground / (town.aa * importance), float(curve.sa(late)) * late / (1.2 * town.av * importance)
    else:
        assert study.fa and study.fv
        fa, fv = study.fa, study.fv
        shape = code.design_spectrum(town.aa, town.av, fa, fv, importance)
        curve = replace(shape, source=STUDY, tc=study.tc or shape.tc, tl=study.tl or shape.tl)
        if curve.tl < curve.tc:
            raise InputError("site.spectrum_corners", tc=curve.tc, tl=curve.tl)
    findings += [info("site.study", fa=fa, fv=fv), *_against_rock(curve, town, importance)]
    softest = code.long_period_factor(soil if soil not in ("", "F") else "E", town.ad)
    return _Motion(fa, fv, (curve,), code.threshold_spectrum(town.ad, max(fv, softest)), threshold_assumed=True)


def _against_rock(curve: Spectrum, town: Municipality, importance: float) -> list[Finding]:
    """A.2.10.2.4(f): a study may not go below the spectrum of soil B."""
    rock = code.design_spectrum(town.aa, town.av, 1.0, 1.0, importance)
    if curve.plateau < ROUNDING * rock.plateau:
        return [error("site.study_low", plateau=curve.plateau, least=rock.plateau)]
    periods = np.arange(0.0, 2 * rock.tl, 0.05)
    under = periods[curve.sa(periods) < ROUNDING * rock.sa(periods)]
    return [warning("site.study_tail_low", period=float(under[0]))] if len(under) else []
