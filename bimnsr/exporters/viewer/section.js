// The cross section of a beam or column at any point of its length, cut from the same bars that are drawn.

const TIE_REACH = 45; // the pieces of one set of hoops and crossties lie within this of each other

function svgNode(name, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.append(...children);
  return node;
}

/** The bars near a member, each with its path in the member's axes. */
function barsAround(member, elements) {
  const [origin, ...basis] = member.axes;
  const local = (point) => basis.slice(0, 3).map((axis) => dot(axis, minus(point, origin)));
  const near = [];
  for (const element of elements.filter((other) => other.kind === member.kind && other.mark === member.mark)) {
    for (const { shape, start, count, step } of element.bars) {
      for (let copy = 0; copy < count; copy++) {
        const first = plus(start, step, copy);
        near.push({ shape, path: shape.path.map((point) => local(plus(first, point))) });
      }
    }
  }
  const corners = member.edges.map(local);
  const { low, high } = boxOf(corners);
  const inside = (point) => [1, 2].every((axis) => point[axis] > low[axis] && point[axis] < high[axis]);
  const outline = corners.filter((point, i) => [point, corners[i ^ 1]].every(([x]) => x < low[0] + 2));
  return { bars: near.filter(({ path }) => path.some(inside)), outline, low, high, inside };
}

function cutAt(x, { bars, inside }) {
  const met = [];
  for (const { shape, path } of bars.filter((bar) => !bar.shape.tie)) {
    const index = path.findIndex((point, i) => i && point[0] < x !== path[i - 1][0] < x);
    if (index < 0) continue;
    const [a, b] = [path[index - 1], path[index]];
    const point = plus(a, minus(b, a), (x - a[0]) / (b[0] - a[0]));
    if (inside(point)) met.push({ shape, point });
  }
  const ties = bars.filter((bar) => bar.shape.tie);
  const away = (tie, from) => Math.abs(tie.path[0][0] - from);
  const nearest = ties.reduce((best, tie) => (away(tie, x) < away(best, x) ? tie : best), ties[0]);
  return { met, ties: ties.filter((tie) => away(tie, nearest.path[0][0]) < TIE_REACH) };
}

function sectionDrawing({ outline, low, high }, { met, ties }) {
  const flat = ([, y, z]) => `${-y},${-z}`;
  const margin = 0.05 * (high[2] - low[2]);
  const viewBox = [-high[1], -high[2] - margin, high[1] - low[1], high[2] - low[2] + 2 * margin].join(" ");
  const stroke = (colour, width) => ({ fill: "none", stroke: colour, "stroke-width": width, "stroke-linecap": "round" });
  const sides = outline.map((point, index) => (index % 2 ? "L" : "M") + flat(point)).join("");
  return svgNode(
    "svg",
    { viewBox, role: "img", "aria-label": "Sección" },
    svgNode("path", { d: sides, ...stroke("#1d2733", margin / 6) }),
    ...ties.map(({ shape, path }) => svgNode("polyline", { points: path.map(flat).join(" "), ...stroke("#1f5cb8", shape.diameter) })),
    ...met.map(({ shape, point }) => svgNode("circle", { cx: -point[1], cy: -point[2], r: shape.diameter / 2, fill: "#c2211a" })),
  );
}

function barsInWords(met) {
  const counts = new Map();
  for (const { shape } of met) counts.set(shape.size, (counts.get(shape.size) ?? 0) + 1);
  return [...counts].map(([size, count]) => `${count}${size.startsWith("#") ? "" : "×"}${size}`).join(" + ") || "sin barras";
}
