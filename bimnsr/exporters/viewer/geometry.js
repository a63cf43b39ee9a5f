// From the data to triangles, edges and bar segments.

const SMOOTH_SIDES = 16;
const SEGMENT_FLOATS = 8;

/** Gives each element its `triangles`, `edges`, `box` and `bars`. */
function buildElements(data) {
  const { elements, shapes } = data;
  for (const shape of shapes) shape.path = triples(shape.path);
  for (const element of elements) Object.assign(element, { triangles: [], edges: [], bars: [] });
  for (const prism of data.prisms) addPrism(elements[prism.element], prism);
  for (const [host, shape, x, y, z, count, ...step] of data.bars) {
    elements[host].bars.push({ shape: shapes[shape], start: [x, y, z], count, step });
  }
  for (const element of elements) {
    const points = element.edges.length ? element.edges : element.bars.map((bar) => bar.start);
    element.box = points.length ? boxOf(points) : null;
  }
  for (const structure of data.structures) {
    for (const index of structure.elements) elements[index].structure = structure;
  }
}

function addPrism({ triangles, edges }, { points, rings, sweep, cap }) {
  const first = triples(points);
  const last = first.map((point) => plus(point, sweep));
  for (const corners of triples(cap)) triangles.push(corners.map((i) => first[i]), corners.map((i) => last[i]));
  let start = 0;
  for (const count of rings) {
    for (let side = 0; side < count; side++) {
      const [a, b] = [start + side, start + ((side + 1) % count)];
      triangles.push([first[a], first[b], last[b]], [first[a], last[b], last[a]]);
      edges.push(first[a], first[b], last[a], last[b]);
      if (count < SMOOTH_SIDES) edges.push(first[a], last[a]);
    }
    start += count;
  }
}

/** Position, colour and modal movement of each vertex. Faces are shaded by their direction. */
function concreteVertices(elements, colourOf, movement) {
  const [faces, edges] = [[], []];
  for (const element of elements) {
    const colour = colourOf(element);
    for (const [a, b, c] of element.triangles) {
      const [x, y, z] = unit(cross(minus(b, a), minus(c, a)));
      const shaded = scaled(colour, (0.7 * x * x + 0.84 * y * y + z * z) / 255);
      for (const point of [a, b, c]) faces.push(...point, ...shaded, ...movement(element, point));
    }
    const dark = scaled(colour, 0.45 / 255);
    for (const point of element.edges) edges.push(...point, ...dark, ...movement(element, point));
  }
  return [new Float32Array(faces), new Float32Array(edges)];
}

const segmentCount = (bars) => bars.reduce((sum, bar) => sum + bar.count * (bar.shape.path.length - 1), 0);

/** The two ends, the radius and whether it is a tie, for each straight piece of each bar. */
function barSegments(bars) {
  const floats = new Float32Array(segmentCount(bars) * SEGMENT_FLOATS);
  let at = 0;
  for (const { shape, start, count, step } of bars) {
    for (let copy = 0; copy < count; copy++) {
      const origin = plus(start, step, copy);
      for (let corner = 1; corner < shape.path.length; corner++) {
        for (let axis = 0; axis < 3; axis++) {
          floats[at + axis] = origin[axis] + shape.path[corner - 1][axis];
          floats[at + 3 + axis] = origin[axis] + shape.path[corner][axis];
        }
        floats[at + 6] = shape.diameter / 2;
        floats[at + 7] = shape.tie;
        at += SEGMENT_FLOATS;
      }
    }
  }
  return floats;
}

/** The plan movement of a point in a mode: each floor moves rigidly, and what lies between follows linearly. */
function modalMovement({ base, centres }, { shape }, [x, y, z]) {
  let [below, moved] = [base, [0, 0]];
  for (const [floor, [cx, cy, top]] of centres.entries()) {
    const [ux, uy, turn] = shape[floor];
    const here = [ux - turn * (y - cy), uy + turn * (x - cx)];
    const share = Math.max((z - below) / (top - below), 0);
    if (share <= 1) return moved.map((value, axis) => value + share * (here[axis] - value));
    [below, moved] = [top, here];
  }
  return moved;
}

function elementAlong(origin, way, elements) {
  let [nearest, found] = [Infinity, null];
  for (const element of elements) {
    for (const triangle of element.triangles) {
      const distance = rayHit(origin, way, triangle);
      if (distance < nearest) [nearest, found] = [distance, element];
    }
  }
  return found;
}
