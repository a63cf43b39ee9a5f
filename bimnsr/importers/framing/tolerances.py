"""The distances, in mm, and the angles that more than one step of framing goes by."""

import math

PARALLEL = math.sin(math.radians(2))
ON_LINE = 1.0  # a point this near a centre line lies on it
TOUCH = 15.0  # bodies closer than this are in contact
LEAST_CLEAR = 100.0  # a shorter clear length between two faces is part of the joint, not a member
FLOOR_STEP = 600.0  # touching beams and slabs whose tops differ by less are one floor
DEEPEST_FLOOR = 1200.0  # the gap between a column or a wall drawn up to a soffit and the next one
LEAST_STOREY = 1800.0  # nobody stands under less
WIDEST_JOINT = 500.0  # the widest gap between twin columns that is read as a seismic joint
FARTHEST_OFFSET = 500.0  # of a beam that passes beside a long column, for it to go to that column's node
LONGEST_SPAN = 12_000.0  # of a proposed beam
LONGEST_OVERHANG = 3500.0  # beyond it a support has probably been missed
