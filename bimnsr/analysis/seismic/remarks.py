"""What the engineer must know about the seismic analysis of one block."""

from collections.abc import Iterator

import numpy as np

from bimnsr.analysis.seismic.blocks import CRAWL_SPACE
from bimnsr.analysis.seismic.configuration import Configuration, exemptions
from bimnsr.analysis.seismic.dynamics import Dynamics
from bimnsr.analysis.seismic.summary import long_period_on_soft_soil
from bimnsr.analysis.walls.ties import beams_under
from bimnsr.model.analysis import Structure
from bimnsr.model.checks import Check, Verdict
from bimnsr.model.findings import Finding, error, info, warning
from bimnsr.model.units import DEGREE, NONE, PERCENT, M
from bimnsr.nsr10.irregularities import EXCUSED_BY_EVEN_DRIFTS
from bimnsr.nsr10.modal import LEAST_MASS_SHARE

TOP_HEAVY_SHARE = 2 / 3
NOTABLE_LOOSE_MASS = 0.25  # of a floor's mass


def remarks(dynamics: Dynamics, configuration: Configuration, structure: Structure) -> Verdict:
    checks = []
    if dynamics.model.settings.seismic.method == "modal":
        x, y = dynamics.mass_shares.sum(axis=1).tolist()
        inputs = {"Mx": (x, PERCENT), "My": (y, PERCENT), "p": (len(structure.modes), NONE)}
        checks.append(
            Check("seismic.modal_mass", structure.id, "A.5.4.2", LEAST_MASS_SHARE, min(x, y), PERCENT, inputs)
        )
    findings = (*_on_model(dynamics), *_on_walls(dynamics), *_on_method(dynamics, structure))
    return Verdict(tuple(checks), (*findings, *_on_configuration(dynamics, configuration)))


def _on_model(dynamics: Dynamics) -> Iterator[Finding]:
    block, storeys, bodies = dynamics.block, dynamics.storeys, dynamics.bodies
    if dynamics.model.settings.seismic.base is None:
        yield info("seismic.base", structure=block.id, base=M.of(block.base), levels=", ".join(storeys.names))
    if block.angle:
        yield info("seismic.turned_axes", structure=block.id, angle=DEGREE.of(block.angle))
    loose = np.bincount(dynamics.floors.group, bodies.mass * (bodies.plate < 0), len(storeys))
    if levels := [storeys.names[i] for i in np.flatnonzero(loose > NOTABLE_LOOSE_MASS * dynamics.floors.mass)]:
        yield info("seismic.no_diaphragm", structure=block.id, levels=", ".join(levels))
    if levels := [storeys.names[i] for i in np.flatnonzero(dynamics.p_delta.max(axis=0) > 1)]:
        yield info("seismic.p_delta", structure=block.id, levels=", ".join(levels), factor=dynamics.p_delta.max())
    if levels := [name for i, name in enumerate(storeys.names) if not storeys.crossing[i].any()]:
        yield error("seismic.no_columns", structure=block.id, levels=", ".join(levels))


def _on_walls(dynamics: Dynamics) -> Iterator[Finding]:
    block, frame, mesh = dynamics.block, dynamics.model.frame, dynamics.model.frame.walls.mesh
    tied = set(beams_under(frame).values())
    planted = [index for index in block.walls.tolist() if mesh.walls[index].planted and mesh.has_piers[index]]
    uphill = np.intersect1d(block.walls, mesh.wall[mesh.on_ground & (mesh.z[:, 0] > block.base + CRAWL_SPACE)])
    for remark, subject, indices in (
        (error, "planted_walls", [index for index in planted if index in tied]),
        (error, "untied_walls", [index for index in planted if index not in tied]),
        (warning, "walls_uphill", uphill.tolist()),
    ):
        if own := [mesh.walls[index] for index in indices]:
            finding = remark(f"seismic.{subject}", structure=block.id, count=len(own))
            yield finding.about(members=(wall.id for wall in own), source_ids=(wall.source_id for wall in own))


def _on_method(dynamics: Dynamics, structure: Structure) -> Iterator[Finding]:
    options, frame = dynamics.model.settings.seismic, dynamics.model.frame
    uneven = [test.code for test in structure.irregularities if test.present and test.code in EXCUSED_BY_EVEN_DRIFTS]
    if options.method == "static" and not structure.static_method_allowed:
        yield error("seismic.static_not_allowed", structure=structure.id)
    elif options.method == "static" and uneven:
        yield warning("seismic.static_doubtful", structure=structure.id, codes=", ".join(uneven))
    if options.method == "modal" and options.modal_combination == "srss":
        yield warning("seismic.srss")
    top = dynamics.floors.mass[-1] / dynamics.floors.mass.sum()
    if len(structure.storeys) > 1 and top > TOP_HEAVY_SHARE and options.r0 is None:
        yield warning("seismic.top_heavy", structure=structure.id, share=top)
    if long_period_on_soft_soil(dynamics) and not frame.springs.any():
        yield warning("seismic.soil_interaction", structure=structure.id, period=dynamics.computed_periods.max())


def _on_configuration(dynamics: Dynamics, configuration: Configuration) -> Iterator[Finding]:
    name, present = dynamics.block.id, configuration.present
    for decision, remark in (("assumed", info), ("exempt", info), ("dismissed", warning)):
        if codes := [test.code for test in configuration.irregularities if test.decision == decision]:
            yield remark(f"seismic.{decision}", structure=name, codes=", ".join(codes))
    computed = [test.code for test in configuration.irregularities if test.present and test.decision == "computed"]
    if codes := [code for code in computed if code in exemptions(dynamics)]:
        yield info("seismic.could_be_exempt", structure=name, codes=", ".join(codes))
    for kinds, subject in (
        (("1bP", "1bA", "5bA"), "extreme"),
        (("2P", "3P"), "rigid_doubtful"),
        (("4P", "4A"), "transfer"),
    ):
        if codes := [code for code in kinds if code in present]:
            yield warning(f"seismic.{subject}", structure=name, codes=", ".join(codes))
    if dynamics.model.settings.seismic.redundant:
        yield warning("seismic.redundancy_stated")
    if configuration.unreinforced:
        yield warning("seismic.strength_unknown", structure=name).about(members=configuration.unreinforced)
