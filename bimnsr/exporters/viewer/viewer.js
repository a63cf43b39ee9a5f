// The state of the view, and the controls that change it.

const MOST_SEGMENTS = 900000; // beyond this, hoops are left out until fewer levels are shown
const SWAY = 0.07; // of the building's radius
const SWAY_PERIOD = 2000;
const PLACE_RADIUS = 1200;
const SELECTED = [214, 40, 170];
const UNCHECKED = [200, 204, 210];
const BANDS = [
  [0.5, [110, 160, 215], "Hasta 0.50"],
  [0.75, [110, 190, 130], "0.50 a 0.75"],
  [0.9, [225, 215, 100], "0.75 a 0.90"],
  [1, [240, 170, 80], "0.90 a 1.00"],
  [Infinity, [215, 35, 35], "No cumple"],
];
const KIND_COLOURS = [[205, 185, 150], [170, 150, 120], [96, 130, 178], [175, 190, 210], [140, 185, 160], [215, 200, 215]];

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
buildElements(data);
const drawn = data.elements.filter((element) => element.box);
const boxAround = (elements) => boxOf(elements.flatMap(({ box }) => [box.low, box.high]));
const whole = boxAround(drawn);
const modes = data.structures.flatMap((structure) => structure.modes.map((mode, index) => ({ structure, mode, index })));
const camera = new Camera(byId("view"), whole.radius);
const state = { selected: new Set(), visible: [], place: null, swayScale: 0, waiting: false, renderer: null };

const kindColour = (kind) => KIND_COLOURS[Object.keys(data.kinds).indexOf(kind) % KIND_COLOURS.length];
const kindBox = (kind) => byId(`kind-${kind}`);

function colourOf(element) {
  if (state.selected.has(element)) return SELECTED;
  if (byId("colour").value === "kind") return kindColour(element.kind);
  return element.ratio === null ? UNCHECKED : BANDS.find(([limit]) => element.ratio <= limit)[1];
}

function isVisible(element) {
  if (byId("isolate").checked && state.selected.size) return state.selected.has(element);
  const [low, high] = [byId("lowest").selectedIndex, byId("highest").selectedIndex].sort((a, b) => a - b);
  return kindBox(element.kind).checked && element.level >= low && element.level <= high;
}

function refreshConcrete() {
  const { structure, mode } = modes[byId("mode").selectedIndex - 1] ?? {};
  const moves = (element) => mode && (element.structure === structure || (!element.structure && data.structures.length === 1));
  const movement = (element, point) => (moves(element) ? modalMovement(structure, mode, point) : [0, 0]);
  const reach = drawn.reduce((most, element) => Math.max(most, Math.hypot(...movement(element, element.box.high))), 0);
  state.swayScale = reach ? (SWAY * whole.radius) / reach : 0;
  const [faces, edges] = concreteVertices(state.visible, colourOf, movement);
  state.renderer?.fill(state.renderer.faces, faces);
  state.renderer?.fill(state.renderer.edges, edges);
  redraw();
}

function refresh() {
  state.visible = drawn.filter(isVisible);
  const wanted = byId("bars").checked && !byId("mode").selectedIndex;
  const all = wanted ? state.visible.flatMap((element) => element.bars) : [];
  const bars = segmentCount(all) > MOST_SEGMENTS ? all.filter((bar) => !bar.shape.tie) : all;
  state.renderer?.fill(state.renderer.bars, barSegments(bars));
  const words = [`${state.visible.length} elementos`];
  if (wanted) words.push(`${bars.reduce((sum, bar) => sum + bar.count, 0)} barras`);
  if (bars !== all) words.push("elija menos niveles para ver los estribos");
  byId("status").textContent = state.renderer ? words.join(" · ") : "Este navegador no ofrece WebGL 2: solo se pueden consultar las tablas.";
  showLegend();
  refreshConcrete();
}

function redraw() {
  if (state.waiting) return;
  state.waiting = true;
  requestAnimationFrame((time) => {
    state.waiting = false;
    state.renderer?.draw(camera, state.swayScale * Math.sin((2 * Math.PI * time) / SWAY_PERIOD));
    const pixel = state.place && camera.pixel(state.place);
    byId("marker").hidden = !pixel;
    if (pixel) Object.assign(byId("marker").style, { left: `${pixel[0]}px`, top: `${pixel[1]}px` });
    if (state.swayScale) redraw();
  });
}

function showLegend() {
  const kinds = Object.entries(data.kinds).map(([kind, name]) => [kindColour(kind), name]);
  const bands = [...BANDS.map((band) => band.slice(1)), [UNCHECKED, "Sin verificar"]];
  const entry = ([colour, name]) => node("div", {}, node("span", { className: "swatch", style: `background: rgb(${colour})` }), name);
  byId("legend").replaceChildren(...(byId("colour").value === "kind" ? kinds : bands).map(entry));
}

function showTab(name) {
  for (const button of byId("tabs").children) {
    button.classList.toggle("current", button.dataset.tab === name);
    byId(button.dataset.tab).hidden = button.dataset.tab !== name;
  }
}

function select(elements, place = null) {
  Object.assign(state, { selected: new Set(elements), place });
  byId("element").replaceChildren(...elementPanel(data, elements[0]));
}

function frame(elements) {
  const { middle, radius } = elements.length ? boxAround(elements) : whole;
  camera.frame(middle, radius);
  redraw();
}

/** Goes to elements, or to a place in them, and shows only their levels, so that others do not hide them. */
function visit(elements, place = null) {
  select(elements, place);
  const shown = elements.filter((element) => element.box);
  for (const { kind } of shown) kindBox(kind).checked = true;
  if (shown.length) {
    const levels = [...new Set(shown.map(({ level }) => level))];
    byId("lowest").selectedIndex = Math.min(...levels);
    byId("highest").selectedIndex = Math.max(...levels);
  }
  if (place) {
    byId("bars").checked = true;
    camera.frame(place, PLACE_RADIUS);
  } else frame(shown);
  refresh();
}

function openElements(elements) {
  visit(elements);
  showTab("element");
}

function pick({ offsetX, offsetY }) {
  const element = elementAlong(camera.eye, camera.way(offsetX, offsetY), state.visible);
  select(element ? [element] : []);
  if (element) showTab("element");
  if (byId("isolate").checked) refresh();
  else refreshConcrete();
}

function fillControls() {
  const option = (text) => node("option", {}, text);
  const verdict = data.passes ? { textContent: "EL DISEÑO CUMPLE" } : { textContent: "EL DISEÑO NO CUMPLE", className: "fails" };
  Object.assign(byId("verdict"), verdict);
  for (const id of ["lowest", "highest"]) byId(id).append(...data.levels.map(option));
  byId("highest").selectedIndex = data.levels.length - 1;
  for (const [kind, name] of Object.entries(data.kinds)) {
    const box = node("input", { type: "checkbox", id: `kind-${kind}`, checked: kind !== "slab" });
    byId("kinds").append(node("label", { className: "tick" }, box, ` ${name}`));
  }
  const modeName = ({ structure, mode: { period, shares }, index }) =>
    `${data.structures.length > 1 ? `${structure.id} · ` : ""}${index + 1}: ${period} s (X ${shares[0]} %, Y ${shares[1]} %, giro ${shares[2]} %)`;
  byId("mode").append(option("Ninguno"), ...modes.map(modeName).map(option));
  for (const name of new Set(drawn.flatMap(({ id, mark }) => [id, mark]))) byId("names").append(node("option", { value: name }));
  byId("summary").append(...summaryPanel(data, openElements));
  for (const item of findingsPanel(data, visit)) byId("findings").append(item);
}

function listen() {
  for (const control of document.querySelectorAll("nav select, nav input[type=checkbox]")) control.onchange = refresh;
  for (const button of byId("tabs").children) button.onclick = () => showTab(button.dataset.tab);
  byId("search").onchange = ({ target }) => {
    const typed = target.value.trim().toLowerCase();
    const found = drawn.filter(({ id, mark, name }) => [id, mark, name].some((text) => text.toLowerCase() === typed));
    if (typed && found.length) openElements(found);
  };
  const look = (angles) => () => {
    Object.assign(camera, angles);
    frame(state.visible);
  };
  byId("all").onclick = () => {
    byId("lowest").selectedIndex = 0;
    byId("highest").selectedIndex = data.levels.length - 1;
    select([]);
    refresh();
    frame(state.visible);
  };
  byId("fit").onclick = look({});
  byId("plan").onclick = look({ azimuth: 0, elevation: Math.PI / 2 });
  byId("front").onclick = look({ azimuth: 0, elevation: 0 });
  camera.listen(redraw, pick);
  byId("view").ondblclick = () => frame(state.selected.size ? [...state.selected] : state.visible);
  byId("view").addEventListener("webglcontextlost", (event) => event.preventDefault());
  byId("view").addEventListener("webglcontextrestored", startDrawing);
  new ResizeObserver(redraw).observe(byId("view"));
}

function startDrawing() {
  const gl = byId("view").getContext("webgl2", { alpha: false });
  state.renderer = gl && new Renderer(gl);
  refresh();
}

fillControls();
listen();
select([]);
showTab("summary");
frame(drawn);
startDrawing();
