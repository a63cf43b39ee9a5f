"""Small random projects, each given by its seed. The grades take turns, and about half are irregular."""

import random
from itertools import accumulate, product

from tests.buildings import TOWNS

SHAPES = ("regular", "regular", "ell", "setback", "overhang")


def random_project(seed: int) -> str:
    """The text of its project file."""
    pick = random.Random(seed)
    grade, shape = list(TOWNS)[seed % 3], pick.choice(SHAPES)
    bays = (2, 2) if shape == "ell" else (pick.randint(2, 3), pick.randint(1, 2))
    xs, ys = (list(accumulate((pick.randrange(350, 700, 5) for _ in range(count)), initial=0)) for count in bays)
    letters, numbers = "ABCD"[: len(xs)], "123"[: len(ys)]
    heights = list(accumulate((pick.randrange(270, 345, 15) for _ in range(pick.randint(2, 4))), initial=0))
    levels = [f"N{number}" for number in range(len(heights))]
    head = f"""format = 1
[site]
municipality = "{TOWNS[grade]}"
soil = "{pick.choice("BCD")}"
use_group = "{pick.choice(["I", "I", "II"])}"
[materials]
fc = "{pick.choice([21, 28, 28, 35])} MPa"
[soil]
bearing = "{pick.randrange(180, 320, 20)} kPa"
[loads]
occupancy = "{pick.choice(["housing", "offices"])}"
[axes]
x = {{ {", ".join(f"{name} = {x / 100}" for name, x in zip(letters, xs, strict=True))} }}
y = {{ {", ".join(f"{name} = {y / 100}" for name, y in zip(numbers, ys, strict=True))} }}
[levels]
"""
    text = head + "".join(f"{name} = {z / 100}\n" for name, z in zip(levels, heights, strict=True))
    column = pick.choice(["30x30", "35x35", "40x40", "45x45", "35x50", "50x30", "D45"])
    beam = pick.choice(["25x40", "30x40", "30x45", "35x45", "40x50"])
    slab = pick.choice(['system = "solid"', 'system = "joist"\nthickness = "40 cm"'])
    floors = [(levels[1:], letters)]
    if shape == "setback":
        floors = [(levels[1:-1], letters), (levels[-1:], letters[:-1])]
    for own, axes in floors:
        text += _floor(own, axes, numbers, shape, (column, beam, slab))
    return text


def _floor(levels, letters, numbers, shape, sizes):
    """An L lacks its last crossing, and an overhang reaches beyond the last numbered axis."""
    column, beam, slab = sizes
    a, z, one, last = letters[0], letters[-1], numbers[0], numbers[-1]
    places = [f"{letter}-{number}" for letter, number in product(letters, numbers)]
    runs = [(letter, one, last) for letter in letters] + [(number, a, z) for number in numbers]
    corners = [[a, one], [z, last]]
    if shape == "ell":
        places.pop()
        runs = [run for run in runs if run[0] not in (z, last)] + [(z, one, numbers[-2]), (last, a, letters[-2])]
        corners = [[a, one], [z, one], [z, numbers[-2]], [letters[-2], numbers[-2]], [letters[-2], last], [a, last]]
    if shape == "overhang":
        edge = f"{last}+1.2"
        runs = [(axis, start, edge if axis in letters else end) for axis, start, end in runs] + [(edge, a, z)]
        corners[1][1] = edge
    text = f'[[columns]]\nlevels = {levels}\nat = {places}\nsection = "{column}"\n'
    for axis, *between in runs:
        text += f'[[beams]]\nlevels = {levels}\nalong = "{axis}"\nbetween = {between}\nsection = "{beam}"\n'
    return text + f"[[slabs]]\nlevels = {levels}\narea = {corners}\n{slab}\n"
