"""The analysis of a building from its loads to the forces in its members."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from bimnsr.analysis.cantilevers import VERTICAL_CASE, vertical_effects, with_vertical_action
from bimnsr.analysis.combinations import service_combinations, strength_combinations
from bimnsr.analysis.gravity_effects import gravity_effects
from bimnsr.analysis.lateral_effects import earthquake_effects, wind_effects, wind_on
from bimnsr.analysis.model import model_of
from bimnsr.analysis.recovery import Recovery
from bimnsr.analysis.seismic.assessment import Assessment, assess
from bimnsr.analysis.seismic.remarks import remarks
from bimnsr.analysis.seismic.separation import SwayingBlock, separations
from bimnsr.analysis.seismic.summary import structure_of
from bimnsr.analysis.seismic.wall_sway import wall_sway
from bimnsr.analysis.thrusts import thrust_effects
from bimnsr.analysis.wind import WindLoads
from bimnsr.catalogue import Message
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict
from bimnsr.model.findings import Finding, error, info
from bimnsr.model.forces import SEISMIC_CASES, Effects, Forces, Strengths
from bimnsr.model.geometry import Array
from bimnsr.settings import Settings


@dataclass(frozen=True, eq=False)
class _Solution:
    """What a revision of R needs of the first analysis. `effects` has shape (cases, rows, 6)."""

    recovery: Recovery
    assessments: Sequence[Assessment]
    winds: Sequence[WindLoads | None]
    effects: Effects
    equilibrium: tuple[Check, ...]


@dataclass(frozen=True)
class _SolvedAnalysis(Analysis):
    solution: _Solution = field(kw_only=True, repr=False, compare=False)


def analyse(building: Building, settings: Settings, strengths: Strengths | None = None) -> Analysis:
    """`strengths` are the nominal moments of the real bars, without which weak storeys cannot be found."""
    recovery = Recovery(model_of(building, settings))
    assessments = assess(recovery.model, strengths)
    winds = [wind_on(assessment.dynamics) for assessment in assessments]
    gravity, equilibrium = gravity_effects(recovery, "+".join(one.dynamics.block.id for one in assessments))
    gravity |= thrust_effects(recovery)
    earthquakes, ground_sway = _earthquakes(recovery, assessments)
    reversible = _winds(recovery, assessments, winds) | earthquakes
    if (vertical := vertical_effects(recovery, gravity["D"].centre)) is not None:
        reversible[VERTICAL_CASE] = vertical

    cases = (*gravity, *reversible)
    spread = np.stack([*(case.spread for case in gravity.values()), *reversible.values()])
    effects = Effects(np.zeros(spread.shape), spread)
    for row, case in zip(effects.centre, gravity.values(), strict=False):
        row[...] = case.centre
    forces = recovery.forces(cases, effects, ground_sway)
    return _reported(_Solution(recovery, assessments, winds, effects, equilibrium), forces)


def with_strengths(analysis: Analysis, building: Building, settings: Settings, strengths: Strengths) -> Analysis:
    """The same analysis with R revised from the real bars. R never rises, so repeating it comes to an end.

    Where nothing that the forces depend on has changed, the result has the very same `forces` object.
    """
    if not isinstance(analysis, _SolvedAnalysis):
        return analyse(building, settings, strengths)
    solution, forces = analysis.solution, analysis.forces
    model = solution.recovery.model
    if (replace(model.building, footings=building.footings), model.settings) != (building, settings):
        return analyse(building, settings, strengths)
    revised = [assessment.revised(strengths) for assessment in solution.assessments]
    effects = solution.effects
    pairs = zip(revised, solution.assessments, strict=True)
    if any(new.drifts is not old.drifts or new.configuration.r != old.configuration.r for new, old in pairs):
        effects = Effects(effects.centre, effects.spread.copy())
        earthquakes, ground_sway = _earthquakes(solution.recovery, revised)
        for case, spread in earthquakes.items():
            effects.spread[forces.cases.index(case)] = spread
        forces = solution.recovery.forces(forces.cases, effects, ground_sway)
    return _reported(replace(solution, assessments=revised, effects=effects), forces)


def _earthquakes(recovery: Recovery, assessments: Sequence[Assessment]) -> tuple[dict[str, Array], Array]:
    """Blocks may sway against one another, so what they leave in shared foundations is added."""
    total = np.zeros((2, *recovery.shape))
    sizes, signs = np.zeros((2, 2, 2, len(recovery.on_ground), 6))
    for assessment in assessments:
        effects, on_ground = earthquake_effects(recovery, assessment.drifts.shaking, assessment.configuration.r)
        total += effects
        sizes += np.abs(on_ground)
        signs += on_ground
    return dict(zip(SEISMIC_CASES, total, strict=True)), np.copysign(sizes, signs)


def _winds(
    recovery: Recovery, assessments: Sequence[Assessment], winds: Sequence[WindLoads | None]
) -> dict[str, Array]:
    cases: dict[str, Array] = {}
    for assessment, wind in zip(assessments, winds, strict=True):
        if wind:
            strength = service = wind_effects(recovery, assessment.dynamics, wind.strength)
            if wind.service is not wind.strength:
                service = wind_effects(recovery, assessment.dynamics, wind.service)
            cases = {"W": cases.get("W", 0) + strength, "Ws": cases.get("Ws", 0) + service}
    return cases


def _reported(solution: _Solution, forces: Forces) -> Analysis:
    model = solution.recovery.model
    verdict = Verdict(solution.equilibrium, (*model.hazard.findings, *model.gravity.findings, *_assumptions(solution)))
    blocks = [SwayingBlock(assessment.drifts) for assessment in solution.assessments]
    structures = []
    for assessment, block, wind in zip(solution.assessments, blocks, solution.winds, strict=True):
        gaps, gap_verdict = separations(block, blocks)
        structure = structure_of(assessment.drifts, assessment.configuration)
        structures.append(replace(structure, separations=gaps, wind=wind.storeys if wind else ()))
        verdict += assessment.dynamics.systems.verdict + Verdict(assessment.drifts.checks()) + gap_verdict
        verdict += remarks(assessment.dynamics, assessment.configuration, structure)
        verdict += Verdict(findings=wind.findings if wind else ())
    strength = strength_combinations(forces.cases, model.gravity.half_live)
    service = service_combinations(forces.cases)
    if VERTICAL_CASE in forces.cases:
        strength, service = with_vertical_action(strength), with_vertical_action(service)
    verdict = Verdict(verdict.checks, tuple(dict.fromkeys(verdict.findings)))
    records = (tuple(structures), forces, strength, service, verdict, model.hazard, model.gravity.take_off)
    sway = {name: moves for one in solution.assessments for name, moves in wall_sway(one.drifts).items()}
    return _SolvedAnalysis(*records, loads=model.gravity.sets, wall_sway=sway, solution=solution)


def _assumptions(solution: _Solution) -> Iterator[Finding]:
    model = solution.recovery.model
    options = model.settings.seismic
    yield info("analysis.model", sections=Message(f"analysis.{options.stiffness}"), rigid=options.rigid_zones)
    if options.beam_torsion < 1 and len(twisted := np.flatnonzero(model.frame.cracked_in_torsion)):
        finding = info("analysis.beam_torsion", factor=options.beam_torsion)
        yield finding.about(members=dict.fromkeys(model.frame.members[index].id for index in twisted))
    if not solution.assessments:
        yield error("analysis.no_structure")
    if not options.importance_in_drift and model.hazard.importance > 1:
        yield info("seismic.drift_without_importance")
    if walls := model.frame.walls:
        yield info("analysis.walls", count=len(walls), shells=len(walls.shells))
