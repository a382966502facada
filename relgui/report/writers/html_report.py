"""A report as one HTML file that needs no other file, no script and no network."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from html import escape

from relgui.analysis.charts import Chart
from relgui.render.colours import LIGHT
from relgui.report.parts import Drawn, Formula, Heading, Listing, Paragraph, Part, Report
from relgui.report.writers.illustrations import TypesetFormula, byline, described, illustration_of
from relgui.report.writers.pictures import svg_bytes

_STYLE = f"""
body {{ font: 15px/1.45 system-ui, sans-serif; color: {LIGHT.text}; background: #fff;
  max-width: 56em; margin: 2em auto; padding: 0 1em; }}
h1 {{ margin-bottom: 0.1em; }}
h2 {{ color: {LIGHT.accent}; border-bottom: 1px solid {LIGHT.border}; margin-top: 1.6em; }}
h2, h3 {{ break-after: avoid; }}
p {{ white-space: pre-line; }}
.small {{ font-size: 85%; color: {LIGHT.muted}; }}
table {{ border-collapse: collapse; margin: 0.8em 0; }}
th, td {{ text-align: left; vertical-align: top; padding: 3px 10px; border-bottom: 1px solid {LIGHT.border}; }}
th {{ background: {LIGHT.window}; }}
.number {{ text-align: right; font-variant-numeric: tabular-nums; }}
td.number {{ white-space: nowrap; }}
img {{ display: block; max-width: 100%; height: auto; margin: 0.8em 0; }}
.wide {{ overflow-x: auto; }}
@media print {{ body {{ font-size: 12px; }} }}
@media screen {{ .wide img {{ max-width: none; }} }}
"""
_WIDEST_TO_SHRINK = 1600
"""A wider diagram scrolls on a screen, so that it can still be read."""


def html_pieces(report: Report) -> Iterator[str]:
    """The page, a part at a time."""
    yield (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(report.title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n"
        f'<h1>{escape(report.title)}</h1>\n<p class="small">{escape(byline(report))}</p>\n'
    )
    for part in report.parts:
        yield _html(part) + "\n"
    yield "</body>\n</html>\n"


def _html(part: Part) -> str:
    if isinstance(part, Heading):
        return f"<h{part.level + 1}>{escape(part.text)}</h{part.level + 1}>"
    if isinstance(part, Paragraph):
        return ('<p class="small">' if part.small else "<p>") + f"{escape(part.text)}</p>"
    return _table(part) if isinstance(part, Listing) else _image(part)


def _table(table: Listing) -> str:
    marks = [' class="number"' if title in table.numeric else "" for title in table.header]

    def line(tag: str, cells: Sequence[str]) -> str:
        pairs = zip(marks, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{mark}>{escape(cell)}</{tag}>' for mark, cell in pairs)}</tr>\n"

    body = "".join(line("td", row) for row in table.rows)
    return f"<table>\n<thead>{line('th', table.header)}</thead>\n<tbody>\n{body}</tbody>\n</table>"


def _image(part: Drawn | Formula | Chart) -> str:
    drawing = illustration_of(part)
    svg = drawing.svg if isinstance(drawing, TypesetFormula) else svg_bytes(drawing)
    width = drawing.size().width() * (part.zoom if isinstance(part, Drawn) else 1.15)
    wide = width > _WIDEST_TO_SHRINK
    source = f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
    image = f'<img alt="{escape(described(part))}" width="{width * (0.6 if wide else 1):.0f}" src="{source}">'
    return f'<div class="wide">{image}</div>' if wide else image
