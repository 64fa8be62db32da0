"""Every formula and assumption by name, for whatever lists them."""

from dataclasses import replace

from lbp_xl.formulas.calculation import (
    CHECK_NAME,
    NOTES_NAME,
    WARNINGS_NAME,
    assumption_names,
    assumptions_of,
    check,
    notes,
    warnings,
)
from lbp_xl.formulas.declaration import Argument, Formula
from lbp_xl.formulas.families import families
from lbp_xl.formulas.panel import MOST_INPUTS

FAMILIES = list(families())
ALL_ASSUMPTIONS = assumptions_of(FAMILIES)
ASSUMPTION_NAMES = assumption_names(FAMILIES)
_CALCULATING = [formula for family in FAMILIES for formula in family.formulas]

CHECK = Formula(
    name=CHECK_NAME,
    family="Errors",
    summary="OK, or in words why a call to another formula is an error.",
    details="",
    arguments=(
        Argument(
            "formula_name",
            'The formula\'s name in quotes, such as "LBP_SAM"; or a cell that holds the formula.',
        ),
        *(
            Argument(f"argument_{number}", f"That formula's argument {number}.", optional=True)
            for number in range(1, max(len(formula.arguments) for formula in _CALCULATING) + 1)
        ),
    ),
    assumptions=(),
    gives_table=False,
    function=check,
)
NOTES = replace(
    CHECK,
    name=NOTES_NAME,
    summary="Table: warnings, unused inputs, defaults taken and how ranges were read, for a call.",
    gives_table=True,
    function=notes,
)
WARNINGS = replace(
    CHECK,
    name=WARNINGS_NAME,
    summary="The errors and warnings of several calls as one text, as beside a template's figures.",
    arguments=(
        Argument(
            "calls",
            'Formulas and the numbers of their inputs, such as "PV(1,2) SAM(3,0,1,4)". 0 skips an '
            "argument. 5|2 takes input 5 if it holds any figure, and else input 2.",
        ),
        *(
            Argument(f"input_{number}", f"Input {number} of those calls.", optional=True)
            for number in range(1, MOST_INPUTS + 1)
        ),
    ),
    function=warnings,
)
FORMULAS = {formula.name: formula for formula in (*_CALCULATING, CHECK, NOTES, WARNINGS)}
