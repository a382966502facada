"""Reads XML into a small tree. Entities and includes reach only files in the model's own folder."""

import os
import re
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote
from xml.parsers import expat

from relgui.core.problems import InputError, located, shortened
from relgui.files.foreign.reading import Reading
from relgui.files.sizes import check_count
from relgui.files.text import MOST_BYTES, decode, encoding_of, read_bytes

MOST_DEPTH = 2000
MOST_ELEMENTS = 1_000_000
MOST_INCLUDES = 1000
MOST_INCLUDE_DEPTH = 16
MOST_ENTITY_LENGTH = 1000
_DECLARATION = re.compile(r"(\s*)<\?xml\s[^>]{0,200}\?>", re.IGNORECASE)
_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_WHOLE_DOCUMENT = ("", "xpointer(/*/*)", "xpointer(/opsa-mef/*)")
_NODE_TAGS = (("<define-gate",), ("<define-basic-event",), ("<basic-event",), ("<node ", "<edge "))


@dataclass(slots=True, eq=False)
class Element:
    """Tags and the names of attributes are in lower case, without a prefix."""

    tag: str
    attributes: dict[str, str]
    children: list["Element"]
    line: int
    file: str
    """Empty in the first file."""
    text: str = ""

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}" if self.file else f"line {self.line}"

    def get(self, name: str, default: str = "") -> str:
        return self.attributes.get(name, default).strip()

    def require(self, name: str) -> str:
        if not (value := self.get(name)):
            raise self.error(f"<{self.tag}> lacks its '{name}'.")
        return value

    def walk(self) -> list["Element"]:
        """Itself and all that lies inside it, breadth first."""
        found = [self]
        for element in found:
            found += element.children
        return found

    def inside(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")


def read_xml(reading: Reading) -> list[Element]:
    """The root of each file, with whatever it includes in place. A file that another includes is not read again."""
    builder, roots = _Builder(reading), {}
    for path in reading.paths:
        if (real := Path(os.path.realpath(path))) not in builder.included and real not in roots:
            roots[real] = builder.root_of(path)
    return [root for path, root in roots.items() if path not in builder.included]


class _Builder:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.folder = Path()
        self.open: list[Element] = []
        self.trail: list[Path] = []
        self.included: list[Path] = []
        self.characters = self.elements = 0
        self.names: dict[str, str] = {}

    def root_of(self, path: Path) -> Element:
        self.folder = Path(os.path.realpath(path.parent))
        self.open = [Element("", {}, [], 0, "")]
        self.parse(expat.ParserCreate(), path)
        if len(self.open[0].children) != 1:
            raise InputError("the file has no single root element.")
        return self.open[0].children[0]

    def parse(self, parser: expat.XMLParserType, path: Path) -> None:
        name = "" if path == self.reading.path else path.name
        self.trail.append(Path(os.path.realpath(path)))
        with located(name) if name else nullcontext():
            text = self.text_of(path)

        def fault(cause: str) -> InputError:
            return Element("", {}, [], parser.CurrentLineNumber, name).error(cause)

        def start(tag: str, attributes: dict[str, str]) -> None:
            if not all(map(str.islower, attributes)):
                attributes = {key.lower(): value for key, value in attributes.items()}
            plain = self.names.get(tag) or self.names.setdefault(tag, tag.rpartition(":")[2].lower())
            element = Element(plain, attributes, [], parser.CurrentLineNumber, name)
            self.open[-1].children.append(element)
            self.open.append(element)
            if len(self.open) > MOST_DEPTH:
                raise fault(f"the XML is nested more than the limit of {MOST_DEPTH:,} deep.")

        def end(_: str) -> None:
            element = self.open.pop()
            if element.tag == "include":
                self.open[-1].children.pop()
                self.include(element, path)

        def characters(piece: str) -> None:
            if len(self.open[-1].text) < MOST_ENTITY_LENGTH and (self.open[-1].text or not piece.isspace()):
                self.open[-1].text += piece

        def declare(entity: str, is_parameter: bool, value: str | None, *_: object) -> None:
            if is_parameter or (value and (len(value) > MOST_ENTITY_LENGTH or "&" in value or "<" in value)):
                shown = shortened(entity)
                raise fault(f"the entity '{shown}' is refused: it may hold only short text, or name a file.")
            self.count(len(value or "") * text.count(f"&{entity};"), 0)

        def fetch(context: str, _: str | None, address: str | None, __: str | None) -> int:
            with located(f"line {parser.CurrentLineNumber}"):
                target = self.confined(address or "", path)
            self.parse(parser.ExternalEntityParserCreate(context), target)
            return 1

        def skipped(entity: str, _: bool) -> None:
            raise fault(f"the entity '{shortened(entity)}' is not defined.")

        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, characters
        parser.EntityDeclHandler, parser.ExternalEntityRefHandler = declare, fetch
        parser.SkippedEntityHandler = skipped
        try:
            parser.Parse(text, True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if cause in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN):
                cause = "the file ends too early"
            raise Element("", {}, [], error.lineno, name).error(f"not valid XML ({cause}).") from None
        self.trail.pop()

    def text_of(self, path: Path) -> str:
        content = read_bytes(path)
        stated = _ENCODING.match(content)
        encoding = self.reading.options.encoding or encoding_of(content)
        if stated and not self.reading.options.encoding and "utf" not in encoding + stated[1].decode().lower():
            encoding = stated[1].decode()
        text = decode(content, encoding)
        del content
        if not text or text.isspace():
            raise InputError("the file is empty.")
        self.count(len(text), text.count("<") - text.count("</"))
        check_count(max(sum(map(text.count, tags)) for tags in _NODE_TAGS), "nodes")
        declaration = _DECLARATION.match(text)
        return declaration[1] + text[declaration.end() :] if declaration else text

    def count(self, characters: int, elements: int) -> None:
        self.characters += characters
        self.elements += elements
        if self.characters > MOST_BYTES:
            raise InputError(f"with its entities and includes, the model passes the limit of {MOST_BYTES // 10**6} MB.")
        if self.elements > MOST_ELEMENTS:
            raise InputError(f"the XML has more than the limit of {MOST_ELEMENTS:,} elements.")

    def include(self, element: Element, within: Path) -> None:
        if element.get("xpointer") not in _WHOLE_DOCUMENT or element.get("parse", "xml") != "xml":
            raise element.error("an include with 'xpointer' or 'parse' is not supported.")
        address = element.get("file") or element.require("href")
        with located(element.place):
            target = self.confined(address, within)
        self.parse(expat.ParserCreate(), target)
        siblings = self.open[-1].children
        if siblings and len(self.open) > 1 and siblings[-1].tag == self.open[1].tag:
            siblings += siblings.pop().children

    def confined(self, address: str, within: Path) -> Path:
        """The file that an address names. It is judged by its text first, since even a look at a share connects."""
        shown, relative = shortened(address), unquote(address).replace("\\", "/")
        outside = InputError(f"'{shown}' is refused: only files in the model's own folder can be included.")
        if ":" in relative or relative.startswith("/") or "\0" in relative:
            raise outside
        target = Path(os.path.realpath(within.parent / relative))
        if not target.is_relative_to(self.folder):
            raise outside
        if not os.path.isfile(target):
            raise InputError(f"the included file '{shown}' is missing.")
        if target in self.trail:
            raise InputError(f"'{shown}' includes itself.")
        self.included.append(target)
        if len(self.included) > MOST_INCLUDES or len(self.trail) > MOST_INCLUDE_DEPTH:
            raise InputError(f"the limit is {MOST_INCLUDES:,} includes, nested {MOST_INCLUDE_DEPTH} deep.")
        return target
