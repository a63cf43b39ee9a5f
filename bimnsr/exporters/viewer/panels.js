// The side panels. Text only ever enters the page as text nodes.

const MOST_LISTED = 100;
const SEVERITIES = { error: "Error", warning: "Advertencia", info: "Nota" };

function node(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

function linked(target, action) {
  target.classList.add("link");
  return Object.assign(target, { tabIndex: 0, onclick: action, onkeydown: (event) => event.key === "Enter" && action() });
}

const row = (cells, bad = false) => node("tr", { className: bad ? "bad" : "" }, ...cells.map((cell) => node("td", {}, cell)));
const table = (head, rows) => node("table", {}, node("tr", {}, ...head.map((title) => node("th", {}, title))), ...rows);
const annotated = (text, note) => node("span", {}, text, node("small", {}, note));

function checkTable(data, checks) {
  const rows = checks.map(([kind, demand, capacity, ratio, words]) => {
    const [title, clause, unit] = data.checkKinds[kind];
    const source = [clause, data.words[words]].filter(Boolean).join(" · ");
    const figures = annotated(`${demand ?? "∞"}\u00a0/\u00a0${capacity ?? "∞"}`, unit);
    return row([annotated(title, source), figures, ratio.toFixed(2)], ratio > 1);
  });
  return table(["Verificación", "Solicitación / capacidad", "Índice"], rows);
}

function barTable(bars) {
  const groups = new Map();
  for (const { shape, count } of bars) {
    const key = `${shape.mark} ${shape.role}`;
    groups.set(key, { shape, count: count + (groups.get(key)?.count ?? 0) });
  }
  const cells = ({ shape, count }) => [`${shape.mark} · ${shape.role}`, shape.size, count, (shape.length / 1000).toFixed(2)];
  return table(["Marca", "Barra", "Cantidad", "L (m)"], [...groups.values()].map((group) => row(cells(group))));
}

function sectionPanel(member, elements) {
  const around = barsAround(member, elements);
  const length = member.axes[4];
  const drawing = node("div", { id: "section" });
  const slider = node("input", { type: "range", min: 0, max: length, step: 10, ariaLabel: "Posición del corte" });
  slider.value = member.kind === "column" ? 0.15 * length : length / 2;
  slider.oninput = () => {
    const cut = cutAt(Number(slider.value), around);
    const words = `A ${(slider.value / 1000).toFixed(2)} m del nudo inicial: ${barsInWords(cut.met)}`;
    drawing.replaceChildren(sectionDrawing(around, cut), node("small", {}, words));
  };
  slider.oninput();
  return [node("h3", {}, "Sección"), drawing, slider];
}

function elementPanel(data, element) {
  if (!element) return [node("p", { className: "hint" }, "Haga clic en un elemento para ver su sección, sus barras y sus verificaciones.")];
  const mark = element.mark === element.id ? "" : element.mark;
  const facts = [data.kinds[element.kind], mark, element.size, data.levels[element.level], element.name];
  const parts = [node("h2", {}, element.id), node("div", {}, facts.filter(Boolean).join(" · "))];
  if (element.axes) parts.push(...sectionPanel(element, data.elements));
  parts.push(node("h3", {}, "Verificaciones"));
  parts.push(element.checks.length ? checkTable(data, element.checks) : node("p", {}, "No tiene: este elemento no se diseñó."));
  if (element.meshes.length) parts.push(node("h3", {}, "Malla electrosoldada"), element.meshes.join("; "));
  if (element.bars.length) {
    const note = "Una barra que pasa por varios elementos cuenta en el que aloja su mayor parte.";
    parts.push(node("h3", {}, `Barras: ${element.kg} kg`), barTable(element.bars), node("small", {}, note));
  }
  return parts;
}

function summaryPanel(data, visit) {
  const ranked = data.elements.filter((element) => element.ratio !== null).sort((a, b) => b.ratio - a.ratio);
  const rows = ranked.slice(0, MOST_LISTED).map((element) => {
    const cells = [element.id, element.mark, data.levels[element.level], element.ratio.toFixed(2)];
    return linked(row(cells, element.ratio > 1), () => visit([element]));
  });
  const failing = ranked.filter((element) => element.ratio > 1).length;
  return [
    node("h3", {}, failing ? `Elementos más exigidos (fallan ${failing})` : "Elementos más exigidos"),
    table(["Elemento", "Tipo", "Nivel", "Índice"], rows),
    node("h3", {}, "Verificaciones de la estructura"),
    checkTable(data, data.globalChecks),
  ];
}

function findingsPanel(data, visit) {
  return data.findings.map(({ severity, text, elements, place }) => {
    const item = node("div", { className: `finding ${severity}` }, node("b", {}, `${SEVERITIES[severity]}. `), text);
    if (!elements.length && !place) return item;
    item.append(" ", node("small", {}, "Ver en el modelo ›"));
    return linked(item, () => visit(elements.map((index) => data.elements[index]), place));
  });
}
