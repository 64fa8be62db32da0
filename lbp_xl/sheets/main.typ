// Sets the report that pdf.py describes.

#import "chart.typ": chart, grey

#let report = json("report.json")
#let (cover, accent, wash) = (report.cover, rgb(report.accent), rgb(report.wash))
#let margin = (x: 18mm, top: 16mm, bottom: 19mm)
#let gap = 15pt

#set document(title: cover.title, author: cover.firm, keywords: report.keyword)
#set text(font: "Source Sans Pro", size: 10.5pt, fill: luma(38), lang: "en", hyphenate: false)
#set par(leading: 0.55em, spacing: gap)
#set block(spacing: gap)
#set page(paper: report.paper, flipped: true, margin: margin)
#show heading: set text(size: 22pt, weight: "semibold", fill: accent)
#show heading: set block(above: 0pt, below: gap)
#let label(words) = text(size: 11pt, weight: "semibold", fill: accent, words)

#let cell(data) = if type(data) == str { data } else {
  table.cell(
    fill: if data.fill != none { rgb(data.fill) },
    text(
      weight: if data.bold { "bold" } else { "regular" },
      fill: if data.pale { white } else { luma(38) },
      data.text,
    ),
  )
}

#let rows-of(data, rows) = {
  set text(size: data.size * 1pt)
  set par(leading: 0.45em)
  let last = data.ems.len() - 1
  let widths = data.ems.map(ems => ems * 1fr)
  if data.prose { widths = data.ems.slice(0, last).map(ems => ems * 1.05em) + (1fr,) }
  table(
    columns: widths,
    align: (x, y) => (
      if x == 0 or (data.prose and x == last) { left } else { right }
        + if y == 0 { bottom } else { top }
    ),
    inset: (x, _) => (
      left: if data.prose and x == last and x > 0 { 1.4em } else { 0.4em },
      right: 0.4em,
      y: if data.long and not data.prose { 0.36em } else { 0.52em },
    ),
    stroke: (_, y) => (bottom: if y == 0 { 0.9pt + accent } else { 0.4pt + luma(217) }),
    table.header(..data.headings.map(words => {
      show regex("\\d+ years?"): box
      text(weight: "semibold", fill: accent, words)
    })),
    ..rows.flatten().map(cell),
  )
}

#let titled-table(data, narrow: true) = {
  if data.title != "" { block(sticky: true, below: 6pt, label(data.title)) }
  if data.abreast > 1 {
    // A pageful at a time, so that the years read down one part and on into the next.
    for rows in data.rows.chunks(32 * data.abreast) {
      let parts = rows.chunks(calc.ceil(rows.len() / data.abreast)).map(part => rows-of(data, part))
      block(breakable: false, grid(columns: (1fr,) * data.abreast, column-gutter: 24pt, ..parts))
    }
  } else {
    let natural = 1.5 * data.ems.sum() * data.size * 1pt
    let fits = narrow and not data.prose and natural < 230mm
    let width = if fits { natural } else { 100% }
    block(width: width, breakable: data.prose or data.rows.len() > 12, rows-of(data, data.rows))
  }
}

#let headlines(figures) = grid(
  columns: (1fr,) * figures.len(),
  column-gutter: 14pt,
  ..figures.map(figure => grid.cell(stroke: (left: 2pt + accent), inset: (left: 9pt, y: 2pt), {
    set par(leading: 0.45em, spacing: 7pt)
    par(text(size: 26pt, weight: "semibold", fill: accent, figure.value))
    par(text(weight: "semibold", figure.label))
    if figure.note != "" { par(text(size: 9pt, fill: grey, figure.note)) }
  })),
)

#let part(data, height) = if data.is == "charts" {
  let cells = data.charts.map(each => figure(
    alt: "Chart: " + each.title,
    align(left, chart(each, height, accent)),
  ))
  let widths = (1fr,) * cells.len()
  if data.beside != none {
    cells.push(titled-table(data.beside, narrow: false))
    widths.push(calc.max(data.beside.ems.sum(), 22) * data.beside.size * 1pt)
  }
  grid(columns: widths, column-gutter: 22pt, ..cells)
} else if data.is == "headlines" {
  headlines(data.headlines)
} else if data.is == "table" {
  titled-table(data)
} else {
  par(text(size: 9.5pt, fill: grey, data.text))
}

#let body(data, height) = {
  block(fill: wash, inset: 10pt, width: 100%, text(size: 12.5pt, data.lead))
  for each in data.blocks { part(each, height) }
  if data.comment != "" {
    block(stroke: (left: 2pt + accent), inset: (left: 9pt, y: 2pt), {
      block(sticky: true, below: 7pt, label(report.comment))
      data.comment
    })
  }
}

// Charts take the height that the rest of the page leaves, if that is enough to read them.
#let question(data) = {
  pagebreak(weak: true)
  heading(data.title)
  let rows = data.blocks.filter(each => each.is == "charts").len()
  if rows == 0 or data.blocks.any(each => each.is == "table" and each.long) {
    body(data, if rows > 1 { 66mm } else { 95mm })
  } else {
    context {
      let (width, height) = (page.height - 2 * margin.x, page.width - margin.top - margin.bottom)
      let trial = 120mm
      let taken = measure(heading(data.title) + body(data, trial), width: width).height
      let left = trial + (height - taken - 4pt) / rows
      body(data, if left < 46mm { 68mm } else { calc.min(left, 125mm) })
    }
  }
}

#page(background: place(left, rect(width: 12mm, height: 100%, fill: accent)), margin: 30mm, {
  let logo = bytes(json("logo.json"))
  if logo.len() > 0 { place(image(logo, alt: "Logo of the firm", width: 70mm, height: 22mm, fit: "contain")) }
  v(1fr)
  par(leading: 15pt, text(size: 34pt, weight: "semibold", fill: accent, cover.title))
  v(4pt)
  text(size: 18pt, fill: grey, cover.subject)
  v(0.7fr)
  set text(size: 12pt)
  let facts = cover.facts.map(((name, value)) => (text(fill: grey, name), value))
  grid(columns: 2, column-gutter: 18pt, row-gutter: 9pt, ..facts.flatten())
})

#set page(footer: context {
  set text(size: 8pt, fill: grey)
  let words = (cover.title, cover.firm, cover.mark).filter(part => part != "").join("  |  ")
  grid(columns: (1fr, auto), column-gutter: 20pt, words, counter(page).display())
})

#if cover.warnings.len() > 0 {
  let red = rgb("#C00000")
  heading(outlined: false, bookmarked: true, text(fill: red, report.warnings-title))
  block(stroke: 2pt + red, inset: 14pt, width: 100%, {
    set text(size: 12pt)
    list(spacing: 1.1em, ..cover.warnings.map(doubt => "WARNING: " + doubt))
  })
  pagebreak()
}

#heading(outlined: false, bookmarked: true, "Contents")
#context {
  let found = query(heading.where(outlined: true)).zip(report.pages)
  let entries(appendix) = {
    for (title, data) in found.filter(((_, data)) => data.appendix == appendix) {
      let number = str(counter(page).at(title.location()).first())
      let dots = box(width: 1fr, inset: (x: 4pt), repeat(gap: 3pt, text(fill: luma(170), ".")))
      block(spacing: 1em, link(title.location(), data.title + dots + number))
    }
  }
  let appendix = if report.pages.any(data => data.appendix) {
    set text(size: 10pt)
    label("Appendix")
    entries(true)
  }
  grid(columns: (1fr, 1fr), column-gutter: 30pt, text(size: 12.5pt, entries(false)), appendix)
}

#for data in report.pages { question(data) }
