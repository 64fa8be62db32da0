"""The one template for a defined benefit plan, and its report for trustees."""

from dataclasses import replace

from lbp_xl.reports.db import appendix, investing, trustees
from lbp_xl.reports.db.examples import UK, US
from lbp_xl.reports.db.template import db_template
from lbp_xl.reports.study import WorkbookKind

KIND = WorkbookKind(
    "db",
    lambda: [db_template(US), db_template(UK)],
    (trustees.STUDY, investing.STUDY, *appendix.STUDIES),
)
# Plain files are read into this template, and keep the name by which other programs know them.
PLAIN = replace(KIND, name="plan")
# Without the trustees' pages, which would take most of a book's time.
PLAIN_IN_BOOK = replace(PLAIN, studies=appendix.SOLVENCY_ALONE)
