#set page(paper: "a4", margin: 25mm, numbering: "1")
#set text(font: "New Computer Modern", size: 11pt, lang: "en")
#set par(justify: true)
#set smartquote(enabled: false)
#set figure(numbering: none)
#set table(stroke: (_, y) => if y == 0 { (top: 0.8pt) }, inset: (x: 0.5em, y: 0.45em))
#show table: set par(justify: false)
#show figure.where(kind: table): set block(breakable: true)
#show math.equation.where(block: true): set block(breakable: true)
#show heading: set block(above: 1.3em, below: 0.8em)
#let numbered(number, body) = block(
  above: 0.9em,
  below: 0.9em,
  grid(columns: (1fr, auto), align: (center, right + horizon), body, [(#number)]),
)

#align(center, text(size: 16pt, weight: "bold")[$title$])

$body$
