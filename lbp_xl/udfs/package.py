"""Editing the XML inside a workbook file, and leaving all else in it as it is.

Saving through openpyxl or LibreOffice would lose dynamic arrays, text boxes and parts of charts.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast
from urllib.parse import unquote
from xml.dom.minidom import Document, Element, Text

from defusedxml.minidom import parseString

from lbp_xl.errors import InputError, require
from lbp_xl.sources.files import require_workbook

_TYPES = "[Content_Types].xml"
_PLAIN_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"


def elements(parent: Document | Element, name: str) -> list[Element]:
    return list(parent.getElementsByTagNameNS("*", name))


def text_of(element: Element) -> str:
    return "".join(node.data for node in element.childNodes if isinstance(node, Text))


def set_text(element: Element, text: str) -> None:
    for node in list(element.childNodes):
        element.removeChild(node)
    element.appendChild(cast(Document, element.ownerDocument).createTextNode(text))


def new_child(parent: Element, name: str, before: Element | None = None) -> Element:
    tag = f"{parent.prefix}:{name}" if parent.prefix else name
    child = cast(Document, parent.ownerDocument).createElementNS(parent.namespaceURI, tag)
    parent.insertBefore(child, before)
    return child


def discard(element: Element) -> None:
    cast(Element, element.parentNode).removeChild(element)


def unset(element: Element, *attributes: str) -> None:
    for attribute in filter(element.hasAttribute, attributes):
        element.removeAttribute(attribute)


class Package:
    def __init__(self, title: str, content: bytes) -> None:
        require_workbook(title, content)
        self.title = title
        self._parsed: dict[str, Document] = {}
        with self._reading(), zipfile.ZipFile(io.BytesIO(content)) as archive:
            self.parts = {name: archive.read(name) for name in archive.namelist()}
        books = [part for _, part in self.related("", "officeDocument") if part.endswith(".xml")]
        require(books, f"{title} is not an .xlsx or .xlsm workbook. Save it as one.")
        self.book = books[0]
        require(elements(self.xml(self.book), "sheets"), f"{title} is not a workbook.")

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # a damaged file can fail anywhere, in any way
            raise InputError(f"{self.title} is damaged, or not a workbook ({error}).") from error

    def xml(self, part: str) -> Document:
        """Changes to it are saved."""
        if part not in self._parsed:
            self._parsed[part] = self.peek(part)
        return self._parsed[part]

    def peek(self, part: str) -> Document:
        """A part that is only read stays the same byte for byte."""
        with self._reading():
            return self._parsed.get(part) or cast(Document, parseString(self.parts[part]))

    def related(self, owner: str, kind: str) -> list[tuple[Element, str]]:
        """The relationships of a part whose type ends in `kind`, a pattern, and their targets."""
        folder, listing = posixpath.dirname(owner), _relationships(owner)
        links = elements(self.xml(listing), "Relationship") if listing in self.parts else []
        return [
            (link, posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/"))
            for link in links
            if re.search(f"/({kind})$", link.getAttribute("Type"))
            for target in [unquote(link.getAttribute("Target"))]
        ]

    def sheets(self) -> dict[str, str]:
        """The part that holds each worksheet, by the sheet's name."""
        parts = {link.getAttribute("Id"): to for link, to in self.related(self.book, "worksheet")}
        found = {
            sheet.getAttribute("name"): parts[value]
            for sheet in elements(self.xml(self.book), "sheet")
            for key, value in sheet.attributes.items()
            if key.endswith(":id") and value in parts
        }
        require(
            set(found.values()) <= set(self.parts), f"{self.title} is damaged: a sheet is lost."
        )
        return found

    def drop(self, owner: str, kind: str) -> None:
        """Remove the related parts of that kind, and those that hang on them."""
        for link, part in self.related(owner, kind):
            discard(link)
            if link.getAttribute("TargetMode") == "External" or part not in self.parts:
                continue
            del self.parts[part]
            self.drop(part, ".*")
            self.parts.pop(_relationships(part), None)
            for override in elements(self.xml(_TYPES), "Override"):
                if override.getAttribute("PartName") == f"/{part}":
                    discard(override)

    def drop_links(self) -> None:
        """To other workbooks, and to add-ins."""
        self.drop(self.book, "externalLink")
        for listing in elements(self.xml(self.book), "externalReferences"):
            discard(listing)

    def drop_macros(self) -> None:
        self.drop(self.book, "vbaProject|attachedToolbars")
        self.drop("", "extensibility|userCustomization")  # a ribbon of its own
        for kind in elements(self.xml(_TYPES), "Override"):
            if kind.getAttribute("PartName") == f"/{self.book}":
                kind.setAttribute("ContentType", _PLAIN_WORKBOOK)
        for kind in elements(self.xml(_TYPES), "Default"):
            if "vbaProject" in kind.getAttribute("ContentType"):
                discard(kind)

    def saved(self) -> bytes:
        output = io.BytesIO()
        with zipfile.ZipFile(output, "w") as archive:
            for name, content in self.parts.items():
                if name in self._parsed:
                    content = self._parsed[name].toxml("UTF-8", standalone=True)
                member = zipfile.ZipInfo(name)  # dated 1980, so equal contents give equal files
                member.create_system = 0
                archive.writestr(member, content, zipfile.ZIP_DEFLATED)
        return output.getvalue()


def _relationships(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")
