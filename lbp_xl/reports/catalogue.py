"""Every kind of workbook, template and study by name."""

from lbp_xl.reports import cohort, db, dc, optimal, plan, spv
from lbp_xl.reports.db.client_form import form_template
from lbp_xl.reports.db.examples import BLANKS
from lbp_xl.reports.db.template import db_template
from lbp_xl.reports.template import Template

KINDS = {k.name: k for k in (plan.KIND, spv.KIND, optimal.KIND, cohort.KIND, dc.KIND, db.KIND)}
STUDIES = {study.key: study for kind in KINDS.values() for study in kind.studies}
EXAMPLE = "us"


def blank_templates() -> dict[str, Template]:
    return {each.name: each for each in (*map(db_template, BLANKS), form_template())}


def templates() -> dict[str, Template]:
    return {template.name: template for kind in KINDS.values() for template in kind.templates()}
