"""What a run's finished bars fail, and which other plans could do better."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.design.beams.actions import Actions
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.main_bars import MainBars
from bimnsr.design.beams.reinforcing.plans import Plan
from bimnsr.design.beams.verifying.demands import Twist, equivalent_moment
from bimnsr.design.beams.verifying.ledger import Ledger
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.model.geometry import Array

HEAVIEST = 3.0  # the weight of a check that fails outright, and of a hook with no place
OTHER_CORNER = 8.0
MOST_BOOST = 1.6
BOOST_MARGIN = 1.03

_OF_THE_HOOKS = ("beam.anchorage", "beam.positive_moment", "beam.negative_moment", "beam.positive_steel")


@dataclass(frozen=True, slots=True, eq=False)
class Faults:
    """`weight` is zero where nothing fails. `cramped` is the least diameter whose hooks lack room, or zero.

    Where bars fall short in flexure, `weak` holds the factor by which to raise what each face needs.
    `places` holds the x of each failing check that hooks with more room could cure.
    """

    weight: float
    cramped: float
    weak: Array | None
    places: tuple[float, ...]


def faults_of(group: Group, bars: MainBars, ledger: Ledger, steel: Steel, actions: Actions, torque: Twist) -> Faults:
    ids = {group.lines[0].ids[web] for web in bars.plan.run.webs}
    failing = [check for check in ledger.checks if check.member in ids and not check.ok]
    weight = HEAVIEST * len(bars.cramped) + sum(min(check.ratio, HEAVIEST) for check in failing)
    short = [check.inputs["db"][0] for check in failing if check.id == "beam.anchorage"]
    cramped = min([*bars.cramped, *short], default=0.0)
    weak = None
    if not cramped and any(check.id in ("beam.positive_moment", "beam.negative_moment") for check in failing):
        ratio = equivalent_moment(steel, actions, torque.pull) / np.maximum(steel.resistance.strength, 1.0)
        x = group.stations.x
        weak = np.ones((2, len(x)))
        for face, station in np.argwhere(ratio > 1).tolist():
            after = int(np.searchsorted(x, steel.stations.x[station]))
            near = face, slice(max(after - 1, 0), after + 1)
            planned = bars.plan.strengths[near] / np.maximum(bars.plan.needed[near], 1.0)
            weak[near] = np.maximum(
                weak[near], min(BOOST_MARGIN * ratio[face, station], MOST_BOOST) * planned.clip(1.0, 2.0)
            )
    places = [float(group.lines[0].axes.to_local(c.place)[0]) for c in failing if c.place and c.id in _OF_THE_HOOKS]
    places += [hook.x for piece in bars.flexural for ends in piece.ends for hook in ends if hook.cramped]
    return Faults(weight, cramped, weak, tuple(places))


def is_worth_trying(plan: Plan, tried: Sequence[tuple[Plan, Faults]]) -> bool:
    """Not a plan that was tried; and where hooks lacked room, one with smaller bars or other corners."""
    for other, faults in tried:
        same = (plan.choice.lanes, plan.choice.sizes) == (other.choice.lanes, other.choice.sizes)
        if same and [face.bastones for face in plan.faces] == [face.bastones for face in other.faces]:
            return False
        smaller = max(_hooked(plan)) < max(faults.cramped, *_hooked(other))
        smaller |= sum(db >= faults.cramped for db in _hooked(plan)) < sum(
            db >= faults.cramped for db in _hooked(other)
        )
        if (
            faults.cramped
            and not smaller
            and np.abs(np.subtract(plan.lanes.sides, other.lanes.sides)).max() < OTHER_CORNER
        ):
            return False
    return True


def _hooked(plan: Plan) -> list[float]:
    """The largest bar that reaches the ends of each stretch."""
    ended = [any(np.isinf([b.start, b.end]).any() for b in face.bastones) for face in plan.faces]
    return [max(f.size.diameter, f.extra_size.diameter * end) for f, end in zip(plan.faces, ended, strict=True)]
