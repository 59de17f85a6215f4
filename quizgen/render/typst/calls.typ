// Runs calls on the page template, each given as a string.
//
// Typst keeps what it has evaluated and laid out, but only for the same place in the same file. Here every call has
// one place, so a line that two candidates share is parsed and set once, whatever comes before it.

#import "page.typ"
#import "results.typ"

#let scope = dictionary(results) + dictionary(page)
#let one(call) = eval(call, scope: scope)
#let run(..calls) = calls.pos().map(one).join()
