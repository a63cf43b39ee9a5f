import numpy as np

from bimnsr.design.floors.reinforcing.room import Room, any_overlap, overlaps


def random_boxes(rng, count):
    low = rng.uniform(0, (3000, 3000, 200), (count, 3))
    return np.hstack([low, low + rng.uniform(10, (400, 400, 40), (count, 3))])


def test_the_search_in_plan_finds_what_comparing_every_pair_finds():
    rng = np.random.default_rng(1)
    pairs = [(random_boxes(rng, 12), random_boxes(rng, 12)) for _ in range(100)]
    expected = [bool(overlaps(*pair).any()) for pair in pairs]
    assert [any_overlap(*pair) for pair in pairs] == expected
    assert set(expected) == {False, True}


def test_boxes_that_only_touch_do_not_overlap():
    box = np.array([[0.0, 0.0, 0.0, 100.0, 10.0, 10.0]])
    assert not any_overlap(box, box + np.array([0, 10, 0, 0, 10, 0]))
    assert not any_overlap(box, box[:0])


def test_steel_added_to_a_copy_of_a_room_is_not_in_the_room():
    room, box = Room(), np.array([[0.0, 0.0, 0.0, 100.0, 10.0, 10.0]])
    room.add(box)
    copy = room.copy()
    copy.add(box + 20)
    window = (0.0, 200.0), (0.0, 200.0), 0
    assert (len(room.near(*window)[0]), len(copy.near(*window)[0])) == (1, 2)
