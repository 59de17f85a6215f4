// The look of every PDF. page.tex defines the same calls for LaTeX.

#let fonts = (
  "New Computer Modern", "New Computer Modern Math", "Libertinus Serif", "Noto Naskh Arabic",
  "Noto Serif Hebrew", "Noto Serif Devanagari", "Noto Serif Bengali", "Noto Serif Tamil",
  "Noto Serif Thai", "Droid Sans Fallback",
)
#let quiet = luma(70)
#let step = 2.1em // each level of part
#let marks-width = 2.4em
#let gutter = 5em // a crib's labels

#let owner(name) = [#metadata(name) <owner>]

#let pages(paper, margin, size, title, banner, lang, folio, body) = {
  set document(title: title, date: none)
  set text(font: fonts, size: size, lang: lang, region: if lang == "en" { "gb" }, hyphenate: false)
  set page(
    paper: paper,
    margin: (x: margin, top: 64pt, bottom: 72pt),
    header: if banner != "" { align(center, text(0.8em, weight: "bold", banner)) },
    footer: context {
      set text(0.8em)
      grid(
        columns: (1fr, auto),
        column-gutter: 2em,
        query(<owner>).map(it => it.value).join(),
        folio.replace("{page}", str(here().page())).replace("{pages}", str(counter(page).final().first())),
      )
    },
  )
  set par(leading: 0.62em, spacing: 0.95em, linebreaks: "simple")
  set list(indent: 0.4em, spacing: 0.75em)
  set enum(indent: 0.4em, spacing: 0.75em)
  set super(typographic: false, size: 0.7em)
  set sub(typographic: false, size: 0.7em)
  show math.equation: set text(font: ("New Computer Modern Math", ..fonts), weight: 400)
  show math.equation.where(block: true): set block(spacing: 0.85em)
  show heading: set block(above: 1.5em, below: 0.85em)
  show heading.where(level: 1): set text(size * 1.2)
  show heading.where(level: 2): set text(size)
  body
}

// Inside a text

#let mono(body) = text(font: ("DejaVu Sans Mono", ..fonts), size: 0.82em, body)

#let formula(equation) = block(width: 100%, spacing: 0.85em, layout(room => {
  let width = measure(equation).width
  if width <= room.width { equation } else {
    scale(room.width / width * 100%, reflow: true, box(width: width, equation))
  }
}))

// Titles

#let turn() = pagebreak(weak: true)
// On to a left-hand page. The words stand on the right-hand page, if one is passed over.
#let spread(words) = {
  set page(background: text(fill: quiet, style: "italic", words))
  pagebreak(weak: true, to: "even")
}
#let prose(body) = [#parbreak()#body#parbreak()]
#let topic(name) = heading(level: 2, name)

#let masthead(name, subtitle) = block(width: 100%, above: 3em, below: 1.2em, sticky: true, inset: (bottom: 0.8em), stroke: (bottom: 0.8pt), {
  block(below: 0.9em, text(1.55em, weight: "bold", name))
  subtitle
})

#let question(number, name, marks) = block(above: 2.3em, below: 1.1em, sticky: true, grid(
  columns: (1fr, auto),
  column-gutter: 1em,
  align: bottom,
  inset: (bottom: 0.5em),
  heading(level: 1, if number == none { name } else { box(width: step / 1.2, number) + name }),
  marks,
  grid.hline(stroke: 0.5pt),
))

#let sectionhead(name, marks, words) = block(
  width: 100%, above: 2.3em, inset: (x: 0.8em, y: 0.7em), fill: luma(238), sticky: true, breakable: false, {
    grid(columns: (1fr, auto), column-gutter: 1em, align: bottom, text(1.3em, weight: "bold", name), marks)
    block(above: 0.8em, words)
  },
)

#let finish(words) = block(width: 100%, above: 2.2em, align(center, strong(words)))

// The cover

#let crest(file) = align(center, image(file, width: 200pt, height: 70pt, fit: "contain", alt: "Logo"))
// The gaps and the title hardly grow in large print, so that the cover stays on one page.
#let nocrest() = v(127.5pt - 7.5em)

#let cover(institution, name, subtitle, date) = {
  set align(center)
  if institution != none { block(above: 1.6em, text(1.3em, smallcaps(institution))) }
  block(width: 100%, above: 17.6pt, below: 28.6pt, inset: (y: 22pt), stroke: (y: 0.8pt), {
    block(text(11pt + 1em, weight: "bold", name))
    if subtitle != none { block(above: 1.5em, text(1.2em, subtitle)) }
    if date != none { block(above: 1.3em, date) }
  })
}

// A page of the institution's own cover. The stamp is placed in points from its top right corner.
#let owncover(file, number, across, down, stamp) = page(
  margin: 0pt, header: none, footer: none,
  background: image(file, page: number, width: 100%, height: 100%, fit: "stretch"),
  place(top + right, dx: -across * 1pt, dy: down * 1pt, box(
    fill: white, stroke: 0.8pt, inset: 8pt, text(13pt, weight: "bold", stamp),
  )),
)

#let fact(name, value) = block(spacing: 1.1em, grid(columns: (8em, 1fr), name, strong(value)))
#let instructions(name) = block(above: 30.8pt, below: 1.1em, sticky: true, strong(name))
#let instruction(body) = block(spacing: 1em, grid(columns: (1.3em, 1fr), [•], body))

// Questions. `count` markers hang to the left of `depth` steps; `keep` holds a row to the next,
// and `whole` holds it on one page.

#let marker(name) = box(width: step, name)
#let hung(depth, count, markers, body) = pad(left: depth * step, {
  if count > 0 { h(-count * step) + markers }
  body
})

#let passage(depth, count, markers, keep, marks, body, whole) = block(
  width: 100%,
  above: if count > 0 { 1.35em } else { 0.95em },
  inset: (right: if depth > 0 or marks != none { marks-width } else { 0em }),
  sticky: keep == 1,
  breakable: whole == 0,
  {
    hung(depth, count, markers, body)
    if marks != none { place(bottom + right, dx: marks-width, marks) }
  },
)

#let answer-row(keep, widths, ..cells) = block(above: 0.7em, below: 0.7em, sticky: keep == 1, breakable: false, grid(
  columns: (1fr, ..widths, marks-width),
  align: (x, _) => horizon + if x > widths.len() { right } else { left },
  ..cells,
))
#let tag(label) = text(0.7em, label)

#let numberbox(widths: (8.5em, 5em), depth, count, markers, keep, marks, ask, label, unit) = answer-row(
  keep,
  widths,
  pad(right: 0.8em, hung(depth, count, markers, ask)),
  rect(width: 100%, height: 2.4em, stroke: 0.6pt, inset: 0.25em, align(top, tag(label))),
  pad(left: 0.45em, unit),
  marks,
)

#let square = box(width: 0.8em, height: 0.8em, baseline: 0.05em, stroke: 0.5pt)
#let option(name) = [#box[#square~#name#h(0.7em)] ]
// One of `across` equal columns, so that tick boxes line up.
#let tick(across, name) = box(width: 99.9% / across, inset: (y: 0.04em), par(hanging-indent: 1.15em, square + h(0.35em) + name)) + sym.zws

// A box in a line or in a table's cell. Its label stands in a strip along the top.
#let blank(width, label, marks, inside, unit) = box(baseline: 0.65em, inset: (y: 0.15em), grid(
  columns: 2,
  align: bottom + left,
  rect(width: width, stroke: 0.6pt, inset: (rest: 0.25em, bottom: 0.5em), stack(
    spacing: 0.4em,
    tag(if width == auto [#label #marks] else [#label#h(1fr)#marks]),
    pad(x: 0.15em, box(height: 0.7em) + inside),
  )),
  if unit != [] { pad(left: 0.3em, bottom: 0.5em, unit) },
))

#let room(lines) = box(height: lines * 1em)

#let listedoption(depth, letter, words) = block(above: 0.65em, below: 0.65em, sticky: true, breakable: false, pad(
  right: marks-width, hung(depth, 0, none, grid(columns: (1.6em, 1fr), strong(letter), words)),
))

#let choicebox(width: 13.5em, depth, count, markers, keep, marks, ask, label, options) = answer-row(
  keep,
  (width,),
  pad(right: 0.8em, hung(depth, count, markers, ask)),
  rect(width: 100%, stroke: 0.6pt, inset: (rest: 0.25em, bottom: 0.6em), {
    block(below: 0.45em, tag(label))
    pad(left: 0.4em, options)
  }),
  marks,
)

// Short boxes, which can go two to a line.
#let shortnumber = numberbox.with(widths: (6.2em, 4em))
#let shortchoice = choicebox.with(width: 10.2em)
#let pair(depth, count, first, keep, second) = block(spacing: 0.8em, sticky: keep == 1, breakable: false, grid(
  columns: (52%, 1fr), column-gutter: 1.2em, align: horizon, first, second,
))

// Figures and tables

#let svg(source, alt, width) = image(bytes(source), format: "svg", alt: alt, width: width)

#let cells(size, widths, aligns, boxed: false, ..all) = {
  let (count, all) = (widths.len(), all.pos())
  let rows = calc.quo(all.len(), count)
  let headed = all.slice(0, count).any(cell => cell != [])
  set text(size * 1em)
  block(breakable: rows > 12, table(
    columns: widths,
    align: (x, y) => aligns.at(x) + if boxed { horizon } else if y == 0 { bottom } else { top },
    inset: (_, y) => (x: 0.6em, y: if boxed and (y > 0 or not headed) { 0.2em } else { 0.45em }),
    stroke: none,
    if headed {
      table.header(table.hline(stroke: 0.8pt), ..all.slice(0, count), table.hline(stroke: 0.4pt))
    } else { table.hline(stroke: 0.8pt) },
    ..all.slice(count),
    table.hline(stroke: 0.8pt),
  ))
}

#let caption(label, words) = text(0.92em, {
  if label != none { strong(label) + if words != none { h(0.7em) } }
  words
})

#let exhibit(keep, ..options, body) = block(
  width: 100%, spacing: 1.3em, sticky: keep == 1, ..options, align(center, body),
)

#let drawing(picture, label, words, keep) = exhibit(keep, breakable: false, {
  picture
  if (label, words) != (none, none) { block(above: 0.8em, caption(label, words)) }
})

#let tabulation(body, label, words, keep) = exhibit(keep, {
  if words != none { block(below: 0.7em, sticky: true, caption(label, words)) }
  body
})

// Cribs

#let beside(above: 0.7em, ..options, body) = block(
  width: 100%, above: above, below: 0.55em, inset: (left: gutter), ..options, body,
)
#let bold(body) = text(weight: "bold", body)
#let in-gutter(label) = h(-gutter) + box(width: gutter, label)

#let recap(markers, keep, body) = beside(above: if markers == none { 0.7em } else { 1.6em }, sticky: keep == 1, {
  set text(fill: quiet)
  in-gutter(markers)
  text(0.85em, body)
})

#let solution(label, ask, marks) = block(above: 1.25em, below: 0.7em, sticky: true, breakable: false, grid(
  columns: (1fr, auto),
  column-gutter: 1em,
  pad(left: gutter, in-gutter(bold(label)) + ask),
  marks,
))

#let working(keep, body, whole) = beside(sticky: keep == 1, breakable: whole == 0, body)

#let result(keep, answer, band, name) = block(
  width: 100%, above: 0.7em, below: 0.55em, sticky: keep == 1, breakable: false, fill: luma(238),
  inset: (left: gutter + 0.5em, rest: 0.5em), outset: (left: -gutter),
  [#name #bold(answer) #h(1fr) #text(0.9em, band)],
)

#let notes(name) = beside(sticky: true, text(0.85em, style: "italic", name))

// One paragraph sets faster than a block for each route.
#let routes(name, lines) = block(
  above: 0.7em, below: 0.9em, inset: (left: gutter + 0.85em), text(0.85em, h(-1em) + emph(name) + lines),
)
#let route(words, value) = [#linebreak()#h(-1em)#bold(value): #words]

#let point(words, marks) = beside(above: 0.65em, breakable: false, text(0.92em, grid(
  columns: (1em, 1fr, marks-width),
  align: (left, left, right),
  [•], words, marks,
)))
