"""A report in the words of a US or a UK reader."""

import re
from collections.abc import Collection
from dataclasses import fields, is_dataclass, replace
from typing import Any

from lbp_xl.sheets.page import Page
from lbp_xl.tables.table import Table

_WORDS = {
    "US": {
        "funding level": "funded ratio",
        "amortisation": "amortization",
        "recognised": "recognized",
        "instalments": "installments",
        "modelled": "modeled",
        "buy-out": "buyout",
        "government bonds": "Treasuries",
        "pension increases": "COLAs",
    },
    "UK": {
        "recovery plan": "recovery plan",
        "plan": "scheme",
        "funded ratio": "funding level",
        "government bonds": "gilts",
    },
}
_UNSPOKEN = ("name", "format", "comment")  # a page's name is how formulas and comments find it


def in_dialect(text: str, dialect: str) -> str:
    """What stands in quotes is the name of an input, or the user's own, and is left alone."""
    words = _WORDS.get(dialect)
    if not words:
        return text

    def said(found: re.Match[str]) -> str:
        word = words.get(found[0].lower(), found[0])
        return word[0].upper() + word[1:] if found[0][0].isupper() else word

    return re.sub(rf'"[^"]*"|\b(?:{"|".join(words)})\b', said, text, flags=re.IGNORECASE)


def translated(page: Page, dialect: str, own: Collection[object]) -> Page:
    """`own` are the user's texts, such as the names of candidates."""
    tables: dict[Table, Table] = {}  # a chart must go on pointing at the table on its page

    def said(part: Any) -> Any:
        if type(part) is str:
            return part if part in own else in_dialect(part, dialect)
        if isinstance(part, list | tuple):
            return [said(each) for each in part]
        if isinstance(part, Table) and part in tables:
            return tables[part]
        if not is_dataclass(part) or isinstance(part, type):
            return part
        spoken = (each.name for each in fields(part) if each.name not in _UNSPOKEN)
        whole = replace(part, **{name: said(getattr(part, name)) for name in spoken})
        return tables.setdefault(part, whole) if isinstance(part, Table) else whole  # type: ignore[arg-type]

    found: Page = said(page)
    return found
