"""The Insert formula button: search by what is wanted, then fill in each argument."""

import re

from lbp_xl.errors import InputError, require
from lbp_xl.formulas.catalogue import FORMULAS
from lbp_xl.formulas.declaration import Formula
from lbp_xl.progress import Progress
from lbp_xl.udfs.desk import Desk

_MOST = 8
_SLIGHT = frozenset(("a", "an", "and", "for", "how", "in", "is", "of", "the", "to", "what"))
_OTHER_NAMES = {"payments": "Liabilities", "benefits": "Liabilities"}


def _stems(text: str) -> set[str]:
    return {word[:5] for word in re.findall(r"[a-z0-9]+", text.lower()) if word not in _SLIGHT}


def search(wanted: str) -> list[Formula]:
    """The best first: a word counts most in a name, then in a summary."""
    words = _stems(wanted) - {"lbp"}

    def score(formula: Formula) -> float:
        name = _stems(formula.name) - {"lbp"}
        texts = formula.summary, f"{formula.details} {formula.family}"
        summary, rest = (len(words & _stems(text)) for text in texts)
        return 4 * len(words & name) / len(name) + 2 * summary + rest / 2

    return sorted(filter(score, FORMULAS.values()), key=score, reverse=True)[:_MOST]


def insert_formula(desk: Desk, _: str, progress: Progress) -> None:
    asked = desk.ask("Insert formula", [("What do you want? For example: funded ratio.", "")])
    if not asked or not asked[0].strip():
        return
    found = search(asked[0])
    require(found, f'No formula matches "{asked[0]}". Try other words. Help lists them all.')
    chosen = desk.pick("Which formula?", [f"{each.name}: {each.summary}" for each in found])
    if chosen is None:
        return
    formula, source = found[chosen], desk.source()
    questions = []
    for argument in formula.arguments:
        name = _OTHER_NAMES.get(argument.name, argument.name.capitalize())
        prompt = f"{argument.name}{' (optional)' * argument.optional}: {argument.help}"
        questions.append((prompt, name if source.read(name) else ""))
    lead = f"{formula.name}. Give each a range, a name, a number, or text in quotes."
    if (answers := desk.ask(lead, questions)) is None:
        return
    given = [each.strip().removeprefix("=") for each in answers]
    for argument, text in zip(formula.arguments, given, strict=True):
        require(text or argument.optional, f"{formula.name} needs {argument.name}.")
    while not given[-1]:
        given.pop()
    if obstacle := desk.enter(formula.name, [each or "0" for each in given], formula.gives_table):
        raise InputError(obstacle)
