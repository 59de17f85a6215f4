// An answer sheet. Python gives every position, in fifths of a millimetre from the top left.

#import "page.typ": fonts

#let u = 0.2mm
#let pale = 0.2mm + luma(175)
#let quiet = luma(70)

#let sheet(width, height, title, language, body) = {
  set document(title: title, date: none)
  set page(width: width * u, height: height * u, margin: 0pt)
  set text(font: fonts, size: 10pt, lang: language, hyphenate: false)
  set par(leading: 0.4em, spacing: 0.55em)
  set super(typographic: false, size: 0.7em)
  show math.equation: set text(font: ("New Computer Modern Math", ..fonts))
  body
}

#let at(x, y, body) = place(dx: x * u, dy: y * u, body)

// Print that strayed from its place would be taken for handwriting, so it shrinks until it fits.
#let fitted(width, height, side, wraps, body) = context {
  let room = if wraps { width * u } else { auto }
  let size = text.size
  let fits(size) = {
    let taken = measure(text(size, body), width: room)
    taken.width <= width * u + 0.01pt and taken.height <= height * u
  }
  while size > 2pt and not fits(size) { size *= 0.92 }
  box(width: width * u, height: height * u, align(horizon + side, text(size, body)))
}
#let words(x, y, width, height, body, side: left, wraps: false) = at(x, y, fitted(width, height, side, wraps, body))

#let frame(x, y, width, height) = at(x, y, rect(width: width * u, height: height * u, stroke: pale))
#let mark(x, y, side) = at(x, y, square(size: side * u, fill: black))
#let cells(count, width, height) = box(width: count * width * u, height: height * u, stroke: pale, {
  for n in range(1, count) { at(n * width, 0, line(angle: 90deg, length: height * u, stroke: pale)) }
})
#let rule(x, y, width) = at(x, y, line(length: width * u, stroke: 0.5pt))
#let code(x, y, side, svg) = at(x, y, image(bytes(svg), format: "svg", width: side * u))

#let head(x, y, width, title, page, who, name) = {
  words(x, y, width * 0.66, 26, title)
  words(x + width * 0.68, y, width * 0.32, 26, page, side: right)
  words(x, y + 28, width, 36, text(1.4em)[*#who* #h(0.8em) #name])
}
#let column(x, y, width, body) = words(x, y, width, 16, text(0.75em, fill: quiet, body))

#let sample(characters) = box(baseline: 30%, grid(
  columns: (20 * u,) * characters.len(), rows: 25 * u, align: center + horizon, stroke: pale,
  ..characters.map(each => text(1.15em, each)),
))
#let example(x, y, width, height, name, digits, power, means) = words(x, y, width, height, {
  block(below: 0.6em, text(0.75em, fill: quiet)[#name: #means])
  [#sample(digits)~$times 10$~#sample(power)]
})
#let advice(x, y, width, height, body) = words(x, y, width, height, text(0.8em, body), wraps: true)
