"""Frame analysis"""

from itertools import accumulate, pairwise, product

import numpy as np

from bimnsr.mechanics.frame_elements import AXIAL, MY_START, RZ, UX, UY, UZ
from bimnsr.mechanics.frame_loads import BarLoads, LoadedBars, Stations
from bimnsr.mechanics.modal_combination import ModalCombination
from bimnsr.mechanics.modes import natural_modes
from bimnsr.model.forces import MY, VZ
from bimnsr.nsr10.lateral_force import distribution_exponent, force_shares
from tests.bare_frames import STIFF, BareFrame
from tests.validation.figures import Case, Figure, printed_row


def ten_bay_frame():
    frame, xs, zs = BareFrame(plane=True), range(0, 201, 20), range(0, 91, 10)
    runs = [((x, 0, a), (x, 0, b)) for x in xs for a, b in pairwise(zs)]
    runs += [((a, 0, z), (b, 0, z)) for z in zs[1:] for a, b in pairwise(xs)]
    masses = {}
    for start, end in runs:
        frame.add(start, end, 432_000 * 3, 432_000)
        for point in (start, end):
            masses[point] = masses.get(point, 0) + 3 * np.linalg.norm(np.subtract(end, start)) / 2
    frame.solve()
    inertia = frame.inertia([(m, {frame.dof(p, axis): 1}) for p, m in masses.items() if p[2] for axis in (UX, UZ)])
    periods = natural_modes(frame.solver, inertia, 3).periods[:3]
    return printed_row("ω² of mode {}", (2 * np.pi / periods) ** 2, "0.589541 5.52695 16.5878", "rad²/s²")


def seven_storey_frame():
    modulus, gravity = 29_500, 386.4
    outer = [(72.3, 3230)] * 3 + [(62.1, 2670)] * 2 + [(51.7, 2150)] * 2
    middle = [(84.4, 3910)] * 3 + [(72.3, 3230)] * 2 + [(62.1, 2670)] * 2
    beams = [(47.1, 5120)] * 2 + [(38.3, 4020)] * 2 + [(32.5, 3330)] * 3
    zs = list(accumulate([162, 162, 156, 156, 156, 156, 156], initial=0))
    frame = BareFrame(plane=True, floors=True)
    for storey, (below, z) in enumerate(pairwise(zs)):
        for x, sections in ((0, outer), (360, middle), (720, outer)):
            frame.add((x, 0, below), (x, 0, z), *modulus * np.array(sections[storey]))
        for x in (0, 360):
            frame.add((x, 0, z), (x + 360, 0, z), *modulus * np.array(beams[storey]))
    frame.solve()
    inertia = frame.inertia([(0.49, {frame.dof((0, 0, z), UX): 1}) for z in zs[1:]])
    modes = natural_modes(frame.solver, inertia, 7)

    def responses(displacements):
        forces = frame.elements.basic_forces(displacements)[0]
        return np.array([displacements[frame.dof((0, 0, zs[-1]), UX)], forces[AXIAL], forces[MY_START]])

    loads = inertia.movements.T @ np.array([[2.5, 5, 7.5, 10, 12.5, 15, 20]]).T
    spectrum = np.array([0.258617, 0.921167, 0.704753, 0.804605, 0.588211, 0.527825, 0.519598]) * gravity
    by_mode = responses(modes.shapes) * (inertia.masses @ modes.at_masses) * spectrum * (modes.periods / 2 / np.pi) ** 2
    results = (
        ("Static", np.abs(responses(frame.solver.displacements(loads))[:, 0]), ("1.45076", "69.99", "2324.68")),
        ("SRSS", ModalCombination.of("srss", modes.periods, 0.05).peak(by_mode), ("5.438", "261.8", "9868")),
        ("CQC", ModalCombination.of("cqc", modes.periods, 0.05).peak(by_mode), ("5.431", "261.5", "9916")),
    )
    names = (("roof displacement", "in"), ("column axial force", "kip"), ("column base moment", "kip·in"))
    return printed_row("Period {}", modes.periods, "1.2732 0.4313 0.2420 0.1602 0.1190 0.0951 0.0795", "s") + [
        Figure.printed(f"{case}: {name}", value, reference, unit)
        for case, values, references in results
        for (name, unit), value, reference in zip(names, values, references, strict=True)
    ]


def eccentric_space_frame():
    frame, xs, ys = BareFrame(floors=True), (0, 35, 70), (0, 25, 50)
    for z in (13, 26):
        for x, y in product(xs, ys):
            frame.add((x, y, z - 13), (x, y, z), 350_000 * 4, 350_000 * 1.25)
        runs = [((a, y, z), (b, y, z)) for y in ys for a, b in pairwise(xs)]
        for start, end in runs + [((x, a, z), (x, b, z)) for x in xs for a, b in pairwise(ys)]:
            frame.add(start, end, 500_000 * 5, 500_000 * 2.61, 500_000 * 1.67)
    frame.solve()
    arms = ((UX, -27), (UY, 38))
    rows = [{frame.dof((0, 0, z), axis): 1, frame.dof((0, 0, z), RZ): arm} for axis, arm in arms for z in (13, 26)]
    modes = natural_modes(frame.solver, frame.inertia([(6.2112, row) for row in rows]), 4)
    participation = 6.2112 * modes.at_masses.reshape(2, 2, 4).sum(axis=1)
    shares = 100 * participation**2 / (2 * 6.2112)
    roof = modes.at_masses[1] * participation[0] * 0.4 * 32.2 * (modes.periods / 2 / np.pi) ** 2
    rules = (("cqc", "CQC", "0.02014"), ("srss", "SRSS", "0.02012"), ("absolute", "absolute sum", "0.02050"))
    return [
        *printed_row("Period {}", modes.periods, "0.227062 0.215633 0.073345 0.072005", "s"),
        *printed_row("Mass along x, mode {}", shares[0], "90.258 0.190 9.388 0.164", "%"),
        *printed_row("Mass along y, mode {}", shares[1], "0.192 91.046 0.151 8.612", "%"),
        *(
            Figure.printed(f"Roof, {name}", ModalCombination.of(rule, modes.periods, 0.04).peak(roof), reference, "ft")
            for rule, name, reference in rules
        ),
    ]


def frame_with_rigid_zones():
    frame, rigidity, zs = BareFrame(plane=True), 29_500 * 999, (144, 288, 432)
    for z in zs:
        for x in (0, 240):
            frame.add((x, 0, z - 144), (x, 0, z), STIFF * rigidity / 144**2, rigidity, rigid=(0, 24))
        frame.add((0, 0, z), (240, 0, z), STIFF * rigidity / 144**2, STIFF * rigidity)
    frame.solve()
    modes = natural_modes(frame.solver, frame.inertia([(0.4, {frame.dof((0, 0, z), UX): 1}) for z in zs]), 3)
    return [
        *printed_row("Period {}", modes.periods, "0.4414 0.1575 0.1090", "s"),
        *printed_row("First mode at floor {}", modes.at_masses[:, 0], "0.519 0.934 1.165"),
    ]


def beam_with_a_release():
    frame, rigidity = BareFrame(plane=True), 3600 * 10_000
    frame.add((0, 0, 120), (216, 0, 120), STIFF * 1e3, rigidity, hinged=(True, False))
    frame.add((216, 0, 120), (432, 0, 120), STIFF * 1e3, rigidity, hinged=(False, True))
    for x in (0, 216, 432):
        frame.add((x, 0, 0), (x, 0, 120), STIFF * 1e3, rigidity)
    frame.solve()
    both, none, no_nodes = np.arange(2), np.arange(0), np.zeros((len(frame.nodes), 6))
    uniform = BarLoads(both, np.array([[0, 216, 10 / 12, 10 / 12]] * 2), np.zeros(2), none, np.zeros((0, 2)), no_nodes)
    central = BarLoads(none, np.zeros((0, 4)), np.zeros(0), both, np.array([[108.0, 100.0]] * 2), no_nodes)
    figures = []
    for name, loads, moments, shears in (
        ("Uniform", uniform, "0.0 2430 2430 0.0 -4860", "67.5 112.5"),
        ("Point", central, "0.0 1687.5 3375 -337.5 -4050", "31.25 68.75"),
    ):
        bars = LoadedBars(frame.elements, loads)
        stations = Stations.at(np.outer(frame.elements.length, np.linspace(0, 1, 5)))
        forces = bars.section_forces(frame.solver.displacements(bars.node_loads()[:, None]), stations)[:5]
        figures += printed_row(name + " load: moment at station {}", forces[:, MY], moments, "kip·in")
        figures += printed_row(name + " load: shear at end {}", np.abs(forces[[0, -1], VZ]), shears, "kip")
    return figures


def vertical_distribution():
    exponent = distribution_exponent(0.6)
    forces = 598 * force_shares(np.array([450.0] * 5 + [200.0]), 12.0 * np.arange(1, 7), exponent)
    return [
        Figure.printed("k", exponent, "1.05"),
        Figure.printed("Force at the roof", forces[-1], "92.4", "kip"),
        Figure.printed("Force at the floor below", forces[-2], "171.8", "kip"),
    ]


CASES = (
    Case(
        "Ten-bay, nine-storey plane frame",
        "Bathe and Wilson (1972); SAP2000 verification 1-021, as quoted by OpenSees",
        ten_bay_frame,
    ),
    Case(
        "Seven-storey plane frame: static, modal and spectrum",
        "SAP2000 verification 1-022, as quoted by OpenSees and Pondus",
        seven_storey_frame,
    ),
    Case(
        "Two-storey space frame with eccentric mass",
        "Peterson (1981); SAP2000 verification 1-024, as quoted by OpenSeesPy and Pondus",
        eccentric_space_frame,
    ),
    Case("Three-storey frame with rigid zones", "ETABS verification 2, as quoted by Pondus", frame_with_rigid_zones),
    Case("Span loads on a beam with a release", "ETABS verification 1, as quoted by Pondus", beam_with_a_release),
    Case(
        "Vertical distribution of the base shear",
        "McCormac and Brown, Design of Reinforced Concrete, 9th edition, example D.1",
        vertical_distribution,
    ),
)
