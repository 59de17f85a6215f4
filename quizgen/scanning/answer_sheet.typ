// An answer sheet. Python gives every position, in fifths of a millimetre from the top left.

#import "page.typ": fonts

// The file of settings gives `zoom`, which is above 1 for large print, and the colours of `lines` and of `quiet` words.
#import "settings.typ": zoom, lines, quiet

#let u = 0.2mm * zoom
#let pale = u + lines

#let sheet(width, height, title, language, size, body) = {
  set document(title: title, date: none)
  set page(width: width * u, height: height * u, margin: 0pt)
  set text(font: fonts, size: size * 1pt, lang: language, hyphenate: false)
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
#let picture(x, y, width, svg) = at(x, y, image(bytes(svg), format: "svg", width: width * u))

#let head(x, y, width, title, page) = {
  words(x, y, width * 0.64, 24, title)
  words(x + width * 0.66, y, width * 0.34, 24, page, side: right)
}
#let whose(x, y, width, who, name) = {
  words(x, y, width, 30, text(1.35em, strong(who)))
  words(x, y + 30, width, 24, name)
}
#let note(x, y, width, height, body, side: left) = words(
  x, y, width, height, text(0.8em, fill: quiet, body), side: side, wraps: height > 24,
)
#let shade(x, y, width, height) = at(x, y, rect(width: width * u, height: height * u, fill: luma(238)))
#let sample(x, y, width, height, body) = words(x, y, width, height, text(1.7em, body), side: center)
#let advice(x, y, width, height, body) = words(x, y, width, height, text(0.85em, body), wraps: true)
