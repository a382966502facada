"""Small pieces of LaTeX as outlines, and the ways of putting such boxes together. Lengths are in pixels at `SIZE`."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring, tostring

from PySide6.QtGui import QFont, QFontMetricsF, QPainterPath

from relgui.core.latex import TEXT, unescaped

SIZE = 20.0
AXIS = 0.258 * SIZE
"""The height of a minus sign, on which fractions and matrices are centred."""
RULE = 0.06 * SIZE
_OUTLINE_SIZE = 100


class Box(NamedTuple):
    """SVG elements without a colour, starting at x = 0 on the baseline y = 0."""

    svg: str
    width: float
    ascent: float = 0.0
    descent: float = 0.0

    @property
    def height(self) -> float:
        return self.ascent + self.descent

    def at(self, x: float, y: float) -> str:
        return f'<g transform="translate({x:.2f} {y:.2f})">{self.svg}</g>' if self.svg else ""


def side_by_side(boxes: Sequence[Box]) -> Box:
    x, parts = 0.0, []
    for box in boxes:
        parts.append(box.at(x, 0))
        x += box.width
    return Box("".join(parts), x, max([0, *(box.ascent for box in boxes)]), max([0, *(box.descent for box in boxes)]))


def stacked(boxes: Sequence[Box], gap: float) -> Box:
    """One below the other, on the first one's baseline."""
    y, parts = -boxes[0].ascent - gap, []
    for box in boxes:
        parts.append(box.at(0, y + gap + box.ascent))
        y += gap + box.height
    return Box("".join(parts), max(box.width for box in boxes), boxes[0].ascent, y)


def lifted(box: Box, rise: float) -> Box:
    return Box(box.at(0, -rise), box.width, box.ascent + rise, box.descent - rise)


def stretched(bracket: Box, reach: float) -> Box:
    """Drawn out until it reaches so far above and below the axis."""
    scale = 2 * reach / bracket.height if bracket.height else 0
    if scale <= 1:
        return bracket
    shift = reach - AXIS - scale * bracket.descent
    svg = f'<g transform="translate(0 {shift:.2f}) scale(1.2 {scale:.2f})">{bracket.svg}</g>'
    return Box(svg, 1.2 * bracket.width, reach + AXIS, reach - AXIS)


def fraction(top: Box, bottom: Box) -> Box:
    width, gap = max(top.width, bottom.width) + 0.3 * SIZE, 0.2 * SIZE
    svg = top.at((width - top.width) / 2, -AXIS - gap - top.descent)
    svg += f'<path d="M1 {-AXIS - RULE / 2:.2f}h{width - 2:.2f}v{RULE}H1z"/>'
    svg += bottom.at((width - bottom.width) / 2, -AXIS + gap + bottom.ascent)
    return Box(svg, width, AXIS + gap + top.height, gap + bottom.height - AXIS)


def grid(rows: Sequence[Sequence[Box]], *, matrix: bool, centred: bool) -> Box:
    """A matrix stands within square brackets. Cells that are not centred are equations, lined up in pairs."""
    columns = range(max(map(len, rows)))
    widths = [max(row[column].width for row in rows if column < len(row)) for column in columns]
    lines = []
    for row in rows:
        cells = [Box("", 0, 0.7 * SIZE, 0.2 * SIZE)]
        for column, cell in enumerate(row):
            spare = widths[column] - cell.width + (0.9 * SIZE if matrix or (column and column % 2 == 0) else 0)
            before = spare / 2 if centred else 0 if column % 2 else spare
            cells += [Box("", before), cell, Box("", spare - before)]
        lines.append(side_by_side(cells))
    body = stacked(lines, (0.6 if any(line.height > 1.6 * SIZE for line in lines) else 0.35) * SIZE)
    ascent, height = body.height / 2 + AXIS, body.height
    svg = body.at(0, body.ascent - ascent)
    for x, sign in ((1.0, 1), (body.width - 1, -1)) if matrix else ():
        arm, stem = 5 * sign, RULE * sign
        svg += f'<path d="M{x:.2f} {-ascent:.2f}h{arm}v{RULE}h{stem - arm}v{height - 2 * RULE:.2f}'
        svg += f'h{arm - stem}v{RULE}h{-arm}z"/>'
    return Box(svg, body.width, ascent, height - ascent)


@lru_cache(maxsize=8192)
def outline(latex: str) -> Box:
    """One piece, set by ziamath. What it cannot read is shown as it was written."""
    import ziamath
    from ziamath.tex import tex2mml

    ziamath.config.svg2 = False  # Qt draws nothing of SVG 2's symbols.
    texts: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        texts.append(unescaped(found[1]))
        return rf"\text{{{len(texts) - 1}}}"

    try:
        mathml = fromstring(re.sub(' xmlns="[^"]*"', "", tex2mml(TEXT.sub(set_aside, latex))))
        foreign = _restore_texts(mathml, texts)
        _drop_needless_rows(mathml)
        node = ziamath.Math(mathml, size=SIZE).node
    except Exception:  # The converter's faults share no base class.
        return _qt_text(latex, SIZE)
    drawing = Element("g")
    node.draw(0, 0, drawing)
    svg = "".join(tostring(part, "unicode") for part in drawing).replace(' fill="black"', "")
    ascent, descent = max(node.bbox.ymax, 0), max(-node.bbox.ymin, 0)
    for space, x, y in _placed(node) if foreign else ():
        if text := foreign.get(space.element.get("id")):
            box = _qt_text(text, space.glyphsize)
            svg, ascent, descent = svg + box.at(x, y), max(ascent, box.ascent - y), max(descent, box.descent + y)
    return Box(svg, max(node.bbox.xmax, node.xadvance()), ascent, descent)


def _restore_texts(mathml: Element, texts: list[str]) -> dict[str, str]:
    """Put the texts back. Those in scripts that the mathematical font lacks become spaces, for Qt to fill."""
    foreign = {}
    scripts = {inner for tag in ("msub", "msup", "msubsup") for outer in mathml.iter(tag) for inner in outer[1].iter()}
    for element in list(mathml.iter("mtext")):
        number = element.text or ""
        if not number.isdecimal() or int(number) >= len(texts):
            continue
        text = element.text = texts[int(number)]
        if not re.fullmatch("[ -~À-žΑ-Ρα-ωЁА-яё]+", text):
            foreign[number] = text
            width = _qt_text(text, SIZE * (0.7 if element in scripts else 1)).width
            element.tag, element.text, element.attrib = "mspace", None, {"id": number, "width": f"{width:.2f}px"}
    return foreign


def _drop_needless_rows(mathml: Element) -> None:
    """Each nested row doubles ziamath's work, and the converter wraps one round every group."""
    for parent in list(mathml.iter()):
        for index, child in enumerate(parent):
            while child.tag == "mrow" and len(child) == 1 and child[0].tag != "mo" and not child.attrib:
                child = parent[index] = child[0]
    if len(mathml) == 1 and mathml[0].tag == "mrow":
        mathml[:] = list(mathml[0])


def _placed(node: Any, x: float = 0, y: float = 0) -> Iterator[tuple[Any, float, float]]:
    if hasattr(node, "element"):
        yield node, x, y
        for child, (across, down) in zip(node.nodes, node.nodexy, strict=False):
            yield from _placed(child, x + across, y + down)


def _qt_text(text: str, size: float) -> Box:
    """Qt finds a font for any script, and joins and orders the letters."""
    font, path, scale = QFont(), QPainterPath(), 0.9 * size / _OUTLINE_SIZE
    font.setPixelSize(_OUTLINE_SIZE)
    path.addText(0, 0, font, text)
    commands = {
        QPainterPath.ElementType.MoveToElement: "M",
        QPainterPath.ElementType.LineToElement: "L",
        QPainterPath.ElementType.CurveToElement: "C",
    }
    points: list[Any] = [path.elementAt(index) for index in range(path.elementCount())]
    data = "".join(f"{commands.get(at.type, ' ')}{at.x * scale:.2f} {at.y * scale:.2f}" for at in points)
    bounds, width = path.boundingRect(), QFontMetricsF(font).horizontalAdvance(text)
    svg = f'<path d="{data}"/>' if data else ""
    return Box(svg, width * scale, max(-bounds.top(), 0) * scale, max(bounds.bottom(), 0) * scale)


def svg_of(box: Box, scale: float = 1, colour: str = "#000000", margin: float = 1) -> str:
    """A whole SVG document. It holds outlines only, so it needs no font."""
    width, height = box.width + 2 * margin, box.height + 2 * margin
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width * scale:.2f}" height="{height * scale:.2f}" '
        f'viewBox="{-margin} {-box.ascent - margin:.2f} {width:.2f} {height:.2f}">'
        f'<g fill="{colour}">{box.svg}</g></svg>'
    )
