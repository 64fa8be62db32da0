"""A heading as the facts that it states."""

import re
from dataclasses import dataclass
from functools import reduce

from lbp_xl.cells.vocabulary import ORDINALS, TIME_UNITS, Fact

_LONGEST = 2000
_SUBJECTS = Fact.FLOW, Fact.PAYROLL, Fact.BALANCE, Fact.RATIO, Fact.HEADS
_BRACKETS = re.compile(r" ?[(\[].*[)\]]")


def as_words(heading: object) -> str:
    """In lower case, with the words of plan_year and PlanYear apart."""
    apart = re.sub(r"_|(?<=[a-z])(?=[A-Z][a-z])", " ", str(heading)[:_LONGEST])
    return " ".join(apart.casefold().replace("\u2019", "'").split())


def meaning(heading: object) -> "Meaning":
    """Anything but text states none.

    >>> Fact.MONTHS in meaning("Looptijd (maanden)"), meaning("PlanYear").only(Fact.ONLY_YEARS)
    (True, True)
    """
    return Meaning(as_words(heading) if isinstance(heading, str) else "")


@dataclass(frozen=True)
class Meaning:
    text: str

    def __contains__(self, fact: Fact) -> bool:
        return bool(self.text and fact.pattern.search(self.text))

    def says(self, *facts: Fact) -> bool:
        return bool(self.text) and any(fact in self for fact in facts)

    def only(self, *facts: Fact) -> bool:
        """Is the whole heading one of these?"""
        return any(fact.pattern.fullmatch(self.text) for fact in facts)

    def which(self, *facts: Fact) -> Fact | None:
        """None if it states none of them, or several."""
        stated = [fact for fact in facts if fact in self]
        return stated[0] if len(stated) == 1 else None

    def first(self, *facts: Fact) -> Fact | None:
        """The one that is stated first. A tie goes to the one listed first."""
        starts = {
            fact: found.start() for fact in facts if (found := fact.pattern.search(self.text))
        }
        return min(starts, key=starts.__getitem__, default=None)

    def part(self, fact: Fact) -> "Meaning":
        return Meaning(" ".join(fact.pattern.findall(self.text)))

    def without(self, *facts: Fact) -> "Meaning":
        return Meaning(
            reduce(lambda text, fact: fact.pattern.sub("", text), facts, self.text).strip()
        )

    def bare(self, *facts: Fact) -> "Meaning":
        """Without these, and without punctuation."""
        return Meaning(" ".join(re.findall(r"[\w%'-]+", self.without(*facts).text)).strip("- "))

    @property
    def unbracketed(self) -> "Meaning":
        """Without a unit or a remark."""
        return Meaning(_BRACKETS.sub("", self.text))

    @property
    def bracketed(self) -> "Meaning":
        return Meaning("".join(_BRACKETS.findall(self.text)).strip())

    def tagged(self, *symbols: Fact) -> tuple["Meaning", "Meaning"]:
        """One of these symbols and the letter after it, as in qx_m or q(f). Else all, twice."""
        found = re.fullmatch(r"(.+?)(?: (\w)| ?\((\w)\))", self.text)
        if found and Meaning(found[1]).only(*symbols):
            return Meaning(found[1]), Meaning(found[2] or found[3])
        return self, self

    @property
    def figure(self) -> float | None:
        """The number that is all of it, as in "50%" or "(50)"."""
        found = re.fullmatch(r"\(?(\d+(?:\.\d+)?) ?%?\)?", self.text)
        return float(found[1]) if found else None

    @property
    def ordinal(self) -> int | None:
        """1, 2 or 3, if it starts by counting so."""
        starts = (re.match(rf"(?:{words})\b(?![.,]\d|%)", self.text) for words in ORDINALS)
        return next((number for number, found in enumerate(starts, 1) if found), None)

    @property
    def calendar_years(self) -> list[int]:
        return list(map(int, re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", self.text)))

    @property
    def time_unit(self) -> str | None:
        named = (
            unit
            for unit, (words, _) in TIME_UNITS.items()
            if re.search(rf"\b(?:{words})\b", self.text)
        )
        return next(named, None)

    @property
    def subject(self) -> Fact | None:
        """Which quantity it names: the last before a qualifier, as English puts its noun last.

        >>> meaning("Normal cost rate").subject.name, meaning("Cost at a flat rate").subject.name
        ('RATIO', 'FLOW')
        """
        if Fact.HEADS.pattern.match(self.text):
            return Fact.HEADS
        ends = [
            (found.end(), fact) for fact in _SUBJECTS for found in fact.pattern.finditer(self.text)
        ]
        first = min((end for end, _ in ends), default=0)
        qualifier = Fact.QUALIFIER.pattern.search(self.text, first)
        named = [each for each in ends if not qualifier or each[0] <= qualifier.start()]
        return max(named, key=lambda each: each[0])[1] if named else None

    @property
    def money(self) -> Fact | None:
        """REAL or NOMINAL, of amounts and returns."""
        return self.which(Fact.REAL, Fact.NOMINAL)

    @property
    def basis(self) -> Fact | None:
        """REAL, NOMINAL or INFLATION, of a curve. "CPI + 2%" is a nominal rate."""
        if Fact.INFLATION_CURVE in self:
            return Fact.INFLATION
        if stated := self.first(Fact.REAL, Fact.NOMINAL):
            # Inflation, too, may be called nominal.
            subject = self.without(Fact.NOMINAL).unbracketed
            other = subject.says(Fact.DISCOUNTING, Fact.MARGIN) or stated is Fact.REAL
            return Fact.INFLATION if Fact.INFLATION in subject and not other else stated
        if Fact.OVER_INFLATION in self and Fact.DISCOUNTING in self and Fact.MARGIN not in self:
            return Fact.REAL
        if Fact.INDEXED_BONDS in self or Fact.INFLATION in self.part(Fact.BEFORE_INCREASES):
            return Fact.REAL
        return Fact.INFLATION if Fact.INFLATION in self and Fact.MARGIN not in self else None
