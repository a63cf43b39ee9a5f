// Sets the blocks of a document. Every string comes from JSON and is placed as text, never evaluated.
#let data = json(bytes(sys.inputs.data))
#let navy = rgb("#1f3a5f")
#let red = rgb("#b3141c")
#let green = rgb("#1c6b35")
#let grey = luma(95)
#let pale = rgb("#eef2f7")
#let blush = rgb("#fdeeee")
#let serif = ("Libertinus Serif", "New Computer Modern Math")
#let sans = ("Arimo", "Libertinus Serif", "New Computer Modern Math")
#let text-width = 170mm

#set document(title: data.title + " · " + data.project, date: none)
#set text(font: serif, size: 10.5pt, lang: "es", region: "co")
#set par(justify: true, spacing: 0.95em)
#set page(
  paper: "us-letter",
  margin: (left: 25mm, right: 215.9mm - 25mm - text-width, top: 24mm, bottom: 22mm),
  header: {
    set text(font: sans, size: 7.5pt, fill: grey)
    data.project
    h(1fr)
    if not data.passes { text(fill: red, weight: "bold", "EL DISEÑO NO CUMPLE · ") }
    data.title
    v(-4pt)
    line(length: 100%, stroke: 0.4pt + luma(170))
  },
  footer: context {
    set text(font: sans, size: 7.5pt, fill: grey)
    "NSR-10 · " + data.program
    h(1fr)
    [Página #counter(page).display() de #counter(page).final().first()]
  },
)
#set heading(numbering: "1.1")
#show heading: set text(font: sans, fill: navy, hyphenate: false)
#show heading.where(level: 1): set text(size: 14pt)
#show heading.where(level: 1): set block(above: 26pt, below: 11pt)
#show heading.where(level: 2): set text(size: 11pt)
#show heading.where(level: 2): set block(above: 17pt, below: 9pt)
#show heading.where(level: 3): set text(size: 9.5pt)
#show heading.where(level: 3): set block(above: 14pt, below: 8pt)
#set list(indent: 4pt, spacing: 0.75em)
#set sub(typographic: false, size: 0.72em)

#let small(body, size: 8pt) = {
  set text(font: sans, size: size, hyphenate: false)
  set par(justify: false, leading: 0.5em)
  body
}

#let caption(name, words) = {
  counter(name).step()
  small(size: 8.5pt, [#text(weight: "bold", fill: navy)[#name #context counter(name).display().] #words])
}

#let runs(parts) = for (style, words) in parts {
  if words == "" { continue }
  if style == "i" { emph(words) } else if style == "s" { h(0.03em); sub(words) } else if style == "p" {
    super(typographic: false, words)
  } else if style == "u" {
    text(font: sans, size: 0.76em, fill: grey, words)
  } else { words }
}

#let step(forms) = {
  set text(font: ("New Computer Modern", "New Computer Modern Math"), size: 0.95em)
  set par(justify: false, leading: 0.5em)
  runs(forms.first())
  for form in forms.slice(1) { linebreak(); h(1.5em); runs(form) }
}

#let ruled(head, align, cells, bad: (), strong: ()) = small(size: if head.len() > 8 { 7.2pt } else { 8pt }, {
  let sides = (l: left, w: left, c: center, r: right)
  let count = head.len()
  let stretch = "w" not in align
  table(
    columns: align.enumerate().map(((x, a)) => if a == "w" or (stretch and a != "l") { 1fr } else { auto }),
    align: (x, y) => sides.at(align.at(x)) + horizon,
    inset: (x: if count < 7 { 7pt } else { 3.5pt }, y: 3.5pt),
    stroke: (x, y) => (bottom: if y == 0 { 0.7pt + navy } else { 0.3pt + luma(200) }, top: if y == 0 { 0.7pt + navy }),
    fill: (x, y) => if y == 0 { pale } else if bad.at(y - 1, default: false) { blush },
    table.header(..head.map(title => text(weight: "bold", fill: navy, title))),
    ..cells.enumerate().map(((index, cell)) => {
      let row = calc.quo(index, count)
      if bad.at(row, default: false) { text(fill: red, cell) } else if strong.at(row, default: false) {
        text(weight: "bold", cell)
      } else { cell }
    }),
  )
})

#let pairs(facts) = grid(
  columns: (auto, 1fr), column-gutter: 7pt, row-gutter: 5.5pt,
  ..facts.map(((name, value)) => (text(fill: grey, name), value)).flatten(),
)

#let front(it) = {
  let colour = if data.passes { green } else { red }
  let title(words) = block(above: 13pt, below: 7pt, text(weight: "bold", size: 9.5pt, fill: navy, words))
  let items(texts) = list(indent: 0pt, spacing: 4pt, ..texts)
  set text(font: sans, size: 8.5pt, hyphenate: false)
  set par(justify: false, leading: 0.45em)
  text(size: 10pt, fill: grey, tracking: 0.6pt, upper(data.title))
  block(above: 9pt, below: 9pt, text(size: 19pt, weight: "bold", fill: navy, it.name))
  text(size: 9pt, it.place)
  block(width: 100%, inset: 8pt, above: 10pt, stroke: (left: 3pt + colour), fill: colour.lighten(92%), {
    text(size: 12pt, weight: "bold", fill: colour, it.verdict)
    block(above: 6pt, text(size: 8.5pt, it.reason))
  })
  grid(
    columns: (1.3fr, 1fr), column-gutter: 10pt,
    { title("Cifras principales"); pairs(it.facts) },
    align(center + horizon, image(bytes(it.svg), format: "svg", width: 100%, height: 52mm, fit: "contain")),
  )
  title("Lo que se supuso")
  items(it.assumed)
  title("Lo que no se diseñó")
  items(it.omitted)
  v(1fr)
  block(breakable: false, grid(
    columns: (1fr, 1fr), column-gutter: 16mm,
    ..it.signatures.map(lines => {
      v(15mm)
      line(length: 100%, stroke: 0.5pt)
      block(above: 4pt, lines.join(linebreak()))
    }),
  ))
  pagebreak()
}

#let contents() = {
  show outline.entry.where(level: 1): set block(above: 8pt)
  show outline.entry.where(level: 1): set text(weight: "bold")
  block(below: 12pt, text(font: sans, size: 14pt, weight: "bold", fill: navy, "Contenido"))
  small(size: 8.5pt, {
    outline(title: none, depth: 2)
    block(above: 12pt, [*Anexos*, en archivos aparte: A, datos de entrada; B, fuerzas internas y reacciones; C, verificaciones.])
  })
  pagebreak(weak: true)
}

#let check(it) = block(
  width: 100%, breakable: false, above: 9pt, below: 9pt, inset: (left: 7pt, y: 2pt),
  stroke: (left: 1.5pt + if it.ok { luma(205) } else { red }),
  {
    set par(spacing: 6.5pt)
    small(size: 8.5pt, [#text(weight: "bold", it.title) · #it.clause #h(1fr) #text(size: 7.5pt, fill: grey, it.where)])
    for forms in it.lines { block(spacing: 6.5pt, text(size: 9.5pt, step(forms))) }
    small(align(right, text(fill: if it.ok { green } else { red }, weight: "bold", it.result)))
  },
)

#let listing(it) = {
  let size = calc.min(6.8pt, text-width / (it.letters * 0.603))
  set text(font: "DejaVu Sans Mono", size: size, hyphenate: false, top-edge: 6pt, bottom-edge: -1.8pt)
  set par(justify: false, leading: 0pt, linebreaks: "simple")
  let coloured((words, bad)) = if bad { text(fill: red, words) } else { words }
  table(
    columns: 1fr, inset: (x: 0pt, y: 1.2pt),
    stroke: (x, y) => (bottom: if y == 0 { 0.7pt + navy } else { 0.25pt + luma(215) }),
    table.header(text(weight: "bold", fill: navy, it.head)),
    ..it.groups.map(lines => table.cell(breakable: lines.len() > 12, lines.map(coloured).join(linebreak()))),
  )
}

#let review(it) = ruled(it.head, ("w", "l", "w", "r"), it.rows.map(((item, clause, note, key)) => (
  item, clause, note,
  if key == "" { "—" } else { context link(label(key), str(counter(page).at(label(key)).first())) },
)).flatten())

#for (index, it) in data.blocks.enumerate() {
  if it.kind == "heading" {
    let title = heading(level: it.level, numbering: if it.level < 3 { "1.1" }, it.text)
    if it.key == "" { title } else [#title#label(it.key)]
  } else if it.kind == "text" {
    block(sticky: data.blocks.at(index + 1, default: it).kind in ("table", "check", "formula", "bullets", "review"), par(it.text))
  } else if it.kind == "alert" {
    block(width: 100%, inset: 7pt, fill: blush, stroke: (left: 2pt + red), small(size: 9pt, text(fill: red, it.text)))
  } else if it.kind == "bullets" {
    list(..it.items)
  } else if it.kind == "table" {
    block(breakable: it.bad.len() > 8, above: 13pt, below: 14pt, {
      block(sticky: true, below: 5pt, caption("Tabla", it.caption))
      ruled(it.head, it.align, it.cells, bad: it.bad, strong: it.strong)
    })
  } else if it.kind == "figure" {
    block(width: 100%, breakable: false, above: 13pt, below: 14pt, {
      align(center, image(bytes(it.svg), format: "svg", width: calc.min(it.width * 1mm, text-width)))
      block(above: 7pt, caption("Figura", it.caption))
    })
  } else if it.kind == "formula" {
    block(breakable: false, inset: (left: 14pt), grid(
      columns: (1fr, auto), column-gutter: 8pt, step(it.line), small(text(fill: grey, it.clause)),
    ))
  } else if it.kind == "check" {
    check(it)
  } else if it.kind == "listing" {
    listing(it)
  } else if it.kind == "front" {
    front(it)
    contents()
  } else if it.kind == "title" {
    block(below: 12pt, text(font: sans, size: 16pt, weight: "bold", fill: navy, data.title))
  } else if it.kind == "review" {
    block(breakable: false, review(it))
  }
}
