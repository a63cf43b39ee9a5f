// Vectors are arrays of three numbers.

const plus = (a, b, times = 1) => [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
const minus = (a, b) => plus(a, b, -1);
const scaled = (a, factor) => plus([0, 0, 0], a, factor);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const unit = (a) => scaled(a, 1 / (Math.hypot(...a) || 1));
const triples = (flat) => Array.from({ length: flat.length / 3 }, (_, i) => flat.slice(3 * i, 3 * i + 3));

function boxOf(points) {
  const low = [Infinity, Infinity, Infinity];
  const high = scaled(low, -1);
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], point[axis]);
      high[axis] = Math.max(high[axis], point[axis]);
    }
  }
  return { low, high, middle: scaled(plus(low, high), 0.5), radius: Math.hypot(...minus(high, low)) / 2 };
}

/** How far along a ray it meets a triangle, or Infinity. */
function rayHit(origin, way, [a, b, c]) {
  const [ab, ac, fromA] = [minus(b, a), minus(c, a), minus(origin, a)];
  const [p, q] = [cross(way, ac), cross(fromA, ab)];
  const volume = dot(ab, p);
  const [u, v, distance] = [dot(fromA, p) / volume, dot(way, q) / volume, dot(ac, q) / volume];
  return u >= 0 && v >= 0 && u + v <= 1 && distance > 0 ? distance : Infinity;
}
