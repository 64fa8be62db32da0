"""What stands before a report's pages: its cover and contents."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlsxwriter.image import Image

from lbp_xl.sheets import canvas as styles
from lbp_xl.sheets.canvas import Canvas, Logo
from lbp_xl.sheets.look import Look
from lbp_xl.sheets.page import Page

_LOGO_PIXELS, _RED = (260, 70), "#C00000"
WARNINGS_TITLE = "For the actuary: check these before you sign"


@dataclass(frozen=True)
class Cover:
    title: str  # the plan's name
    subject: str  # what the report is
    facts: Sequence[tuple[str, str]] = ()  # such as the valuation date
    firm: str = ""
    logo: bytes = b""  # a PNG or a JPEG
    mark: str = ""  # which run it is, for the foot of each page
    warnings: Sequence[str] = ()  # for the actuary, on a note of their own


def cover_sheet(cover: Cover, pages: Sequence[Page], subtitle: str, look: Look) -> Canvas:
    canvas = Canvas("Cover", [26, 112], one_page=True, look=look)
    canvas.paragraph(0, cover.title, replace(styles.LARGE, wrap=True))
    canvas.put(1, 0, subtitle, styles.SUBTITLE)
    canvas.paragraph(2, cover.subject, styles.LEAD)
    row = 4
    for row, (label, text) in enumerate(cover.facts, 4):
        canvas.put(row, 0, label, replace(styles.PARAGRAPH, colour=styles.GREY))
        canvas.put(row, 1, text, styles.PARAGRAPH)
    row += 2
    if cover.logo:
        image = Image(io.BytesIO(cover.logo))
        size = image.width * 96 / image.x_dpi, image.height * 96 / image.y_dpi
        scale = min(room / own for room, own in zip(_LOGO_PIXELS, size, strict=True))
        canvas.logo, canvas.heights[row] = Logo(cover.logo, row, scale), _LOGO_PIXELS[1]
        row += 1
    if cover.warnings:
        canvas.put(row, 0, WARNINGS_TITLE, replace(styles.HEADING, colour=_RED))
        for down, doubt in enumerate(cover.warnings, row + 1):
            canvas.paragraph(down, f"WARNING: {doubt}", replace(styles.PARAGRAPH, colour=_RED))
        row += len(cover.warnings) + 2
    for heading, appendix in (("Contents", False), ("Appendix", True)):
        listed = [page for page in pages if page.appendix == appendix]
        if listed:
            canvas.put(row, 0, heading, styles.HEADING)
            for down, page in enumerate(listed, row + 1):
                canvas.put(down, 0, page.name, replace(styles.BODY, colour=styles.NAVY))
                canvas.put(down, 1, page.title, styles.BODY)
                canvas.links[down, 0] = page.name
            row += len(listed) + 2
    return canvas
