// The calls that feedback, the examiner's report and the vetting pack add to those of page.typ.

#import "page.typ": quiet, square

// Each has its own shape, and a lost mark is the darkest, so that all can be told apart in grey.
#let (green, blue, amber, red) = (rgb("#1a6338"), rgb("#1d4f73"), rgb("#8a5a00"), rgb("#a02222"))
#let tones = (green, blue, amber, red, red, quiet, quiet) // right, carried, part, wrong, blank, waiting, dropped
#let washes = (none, none, rgb("#fdf7e8"), rgb("#fdf1ef"), rgb("#fdf1ef"), none, none)

#let sign(tone) = {
  let colour = tones.at(tone)
  let stroked(paint, ..points) = place(curve(
    stroke: (paint: paint, thickness: 0.13em, cap: "round", join: "round"),
    curve.move(points.pos().first().map(n => n * 1em)),
    ..points.pos().slice(1).map(point => curve.line(point.map(n => n * 1em))),
  ))
  let ring = place(circle(radius: 0.46em, stroke: 0.08em + colour))
  let frame(..style) = place(rect(width: 0.92em, height: 0.92em, radius: 0.1em, ..style))
  box(width: 0.92em, height: 0.92em, baseline: 0.12em, if tone == 0 {
    stroked(colour, (0.1, 0.5), (0.36, 0.78), (0.84, 0.14))
  } else if tone == 1 {
    stroked(colour, (0.14, 0.1), (0.14, 0.58), (0.82, 0.58))
    stroked(colour, (0.58, 0.34), (0.82, 0.58), (0.58, 0.82))
  } else if tone == 2 {
    ring
    place(box(width: 0.46em, height: 0.92em, clip: true, place(circle(radius: 0.46em, fill: colour))))
  } else if tone == 3 {
    frame(fill: colour)
    stroked(white, (0.26, 0.26), (0.66, 0.66))
    stroked(white, (0.66, 0.26), (0.26, 0.66))
  } else if tone == 4 {
    frame(stroke: 0.1em + colour)
  } else if tone == 5 {
    ring
    place(center + horizon, text(0.72em, weight: "bold", fill: colour)[?])
  } else {
    stroked(colour, (0.2, 0.46), (0.72, 0.46))
  })
}

// The first page of feedback

#let total(words, standing) = block(above: 1.8em, below: 1.2em, {
  block(below: 0.9em, text(1.7em, weight: "bold", words))
  standing
})

#let heading-line(name) = block(above: 2em, below: 0.6em, sticky: true, heading(level: 1, name))
#let ruled(..options) = block(
  width: 100%, spacing: 0em, inset: (y: 0.6em), stroke: (top: 0.4pt + luma(190)), breakable: false, grid(..options),
)

#let glance(number, name, signs, score) = ruled(
  columns: (1.2em, 1fr, 34%, 20%), column-gutter: 0.6em, align: (left, left, left, right),
  strong(number), name,
  {
    show box.where(width: 0.92em): it => it + h(0.2em, weak: true) + sym.zws
    set par(leading: 0.45em)
    signs
  },
  strong(score),
)

#let meaning(symbol, words) = [#box[#symbol #words]#h(1.2em) ]
#let legend(meanings) = block(
  width: 100%, above: 0em, inset: (top: 0.8em), stroke: (top: 0.4pt + luma(190)), text(0.85em, meanings),
)

#let loss(marks, labels, what, why) = ruled(
  columns: (2.8em, 1fr), column-gutter: 0.8em, row-gutter: 0.55em, align: (right, left),
  grid.cell(rowspan: 2, text(weight: "bold", fill: red, marks)),
  [#strong(labels)#h(0.6em)#what],
  text(0.95em, why),
)

#let aside(words) = block(spacing: 1em, text(0.92em, fill: quiet, words))

// Each question

#let label-width = 4.8em
#let indent = 1.9em

#let section(number, name, score) = block(above: 1.6em, below: 0.5em, sticky: true, grid(
  columns: (1fr, auto), column-gutter: 1em, align: bottom, inset: (bottom: 0.45em),
  heading(level: 1, box(width: indent / 1.2, number) + name), strong(score),
  grid.hline(stroke: 0.6pt),
))

#let small(body) = {
  set text(0.92em)
  set par(leading: 0.5em, spacing: 0.6em)
  show math.equation.where(block: true): set block(spacing: 0.6em)
  show math.equation.where(block: true): set align(left)
  body
}
#let asked(body) = block(width: 100%, above: 0.7em, below: 0.4em, sticky: true, small(text(fill: quiet, body)))
#let worked(body) = block(width: 100%, spacing: 0.6em, small(body))

#let marked(tone, label, ask, yours, answer, score, details, whole) = {
  let wash = washes.at(tone)
  block(
    width: 100%, spacing: if wash == none { 0em } else { 0.25em }, fill: wash, breakable: whole == 0,
    stroke: if wash != none { (left: 2pt + tones.at(tone)) },
    inset: (x: 0.5em, y: if details == [] { 0.27em } else { 0.45em }),
    {
      block(sticky: details != [], below: 0.55em, text(0.92em, grid(
        columns: (1.5em, label-width, 1fr, auto, 5.4em), align: (left, left, left, right, right),
        sign(tone), strong(label), ask,
        if answer != none {
          let given = [#text(fill: quiet, yours) #answer]
          context box(width: calc.min(measure(given).width + 1pt, 190pt - 3em.to-absolute()) + 1em, inset: (left: 1em), given)
        },
        if wash == none { score } else { strong(score) },
      )))
      if details != [] { block(width: 100%, above: 0.55em, inset: (left: 1.4em), details) }
    },
  )
}

#let tagged(symbol, label, answer, marks) = [#box(width: 1.5em, symbol)#strong(label) #answer #text(fill: quiet, marks)]
#let brief(..row) = [#box(tagged(..row))#h(1.3em) ]
#let briefs(body) = block(width: 100%, spacing: 0em, inset: (x: 0.5em, y: 0.35em), text(0.92em, body))
#let explained(symbol, label, answer, marks, words) = briefs(
  par(hanging-indent: 1.5em, leading: 0.5em)[#tagged(symbol, label, answer, marks)#h(0.6em)#words],
)
#let pictured(picture, words) = block(width: 100%, spacing: 0.7em, breakable: false, layout(room => {
  if measure(picture).width > 0.6 * room.width { align(center)[#picture #small(words)] } else {
    grid(columns: (auto, 1fr), column-gutter: 1em, align: horizon, pad(left: indent, picture), small(words))
  }
}))
#let tabled(body, words) = block(width: 100%, spacing: 0.7em, inset: (left: indent), small[#words #body])

#let judged(tone, verdict, words, model) = worked[#text(weight: "bold", fill: tones.at(tone), verdict) #words #model]
#let compared(wrong-name, wrong, right-name, right) = worked(grid(
  columns: (auto, 1fr), gutter: (0.7em), align: horizon,
  text(fill: red, emph(wrong-name)), text(fill: red, wrong),
  ..if right != none { (emph(right-name), right) },
))
#let quoted(name, body) = worked[#emph(name) #body]
#let handwritten(picture) = block(spacing: 0.6em, picture)
#let model(name, answer, band) = [#name~#strong(answer)#if band != none [ #h(0.5em)#box(text(fill: quiet, band))]]
#let list-name(name) = block(spacing: 0.6em, sticky: true, small(emph(name)))
#let list-line(bullet, words, beside) = block(spacing: 0.5em, breakable: false, small(grid(
  columns: (1.4em, 1fr, auto), column-gutter: (0em, 1em), bullet, words, beside,
)))

// The examiner's report

#let with-next(body) = block(width: 100%, sticky: true, body)

#let ruledline() = block(width: 100%, height: 2.6em, spacing: 0em, stroke: (bottom: 0.4pt + luma(150)))
#let decision(words) = block(spacing: 1.2em, square + h(0.7em) + words)

#let signature(..names) = block(width: 100%, above: 3.5em, breakable: false, grid(
  columns: (2fr, 2fr, 1fr), column-gutter: 1.5em,
  ..names.pos().map(name => block(width: 100%, inset: (top: 0.5em), stroke: (top: 0.5pt), text(0.85em, name))),
))

// The attendance list. Its last `blank` columns are for a pen, and share the room that is left.

#let roll(count, blank, ..cells) = table(
  columns: (auto,) * (count - blank) + (1fr,) * blank,
  inset: (x: 0.6em, y: 0.75em), align: left + horizon, stroke: 0.4pt + luma(150),
  table.header(..cells.pos().slice(0, count).map(strong)),
  ..cells.pos().slice(count).map(cell => table.cell(breakable: false, cell)),
)
