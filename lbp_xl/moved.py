"""Released import paths, and where each leads now. Nothing in the product imports by them."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from operator import attrgetter
from types import ModuleType

# Within lbp_xl. "module:name" is a name that has left its module, keyed by that module's path now.
MOVED = {
    "cells.amount_columns": "inputs.schedules.amount_columns",
    "cells.asset_classes": "inputs.portfolios.asset_classes",
    "cells.bare_amounts": "inputs.schedules.bare_amounts",
    "cells.choices": "inputs.portfolios.choices",
    "cells.cohort": "inputs.cohort.plan",
    "cells.cohort_assumptions": "inputs.cohort.assumptions",
    "cells.curve_history": "inputs.curves.history",
    "cells.curves": "inputs.curves.curve",
    "cells.dc": "inputs.dc.saver",
    "cells.dc_assumptions": "inputs.dc.assumptions",
    "cells.dc_headings": "cells.terms",
    "cells.dc_history": "inputs.dc.history",
    "cells.dc_members": "inputs.dc.members",
    "cells.dc_months": "inputs.dc.months",
    "cells.dc_series": "inputs.dc.series",
    "cells.disclosures": "inputs.spv.disclosures",
    "cells.glide_path": "inputs.portfolios.glide_path",
    "cells.limit_rows": "inputs.solvency.limits",
    "cells.mix": "inputs.portfolios.mix",
    "cells.mortality": "inputs.mortality.model",
    "cells.mortality_data": "inputs.mortality.experience",
    "cells.optimal": "inputs.solvency.optimal",
    "cells.scenario_sets": "inputs.portfolios.scenarios",
    "cells.schedule_layout": "inputs.schedules.layout",
    "cells.schedules": "inputs.schedules.schedule",
    "cells.simulation": "inputs.simulation",
    "cells.solvency": "inputs.solvency.plan",
    "cells.solvency_assumptions": "inputs.solvency.assumptions",
    "cells.spv": "inputs.spv.commitment",
    "cells.strategies": "inputs.solvency.strategies",
    "cells.table_file": "sources.table_file",
    "cells.term_columns": "cells.terms",
    "cells.text_file": "sources.text_file",
    "cells.workbook": "sources.workbook",
    "cells.xlsx_source": "sources.xlsx_source",
    "cells.year_columns": "inputs.schedules.year_columns",
    "elementary": "compiled.elementary",
    "estimates": "economy.estimates",
    "files": "sources.files",
    "numerics": "compiled.numerics",
    "solvency.ladder_kernel": "solvency.kernels.ladder",
    "tables.dc": "tables.savings.accounts",
    "tables.dc_backtest": "tables.savings.backtest",
    "tables.disclosures": "tables.present_values.disclosures",
    "tables.optimal": "tables.policies.optimal",
    "tables.percentiles": "tables.present_values.percentiles",
    "tables.policy_grid": "tables.policies.grid",
    "tables.replay": "tables.policies.replay",
    "tables.spv": "tables.present_values.spv",
    "cells.headings:TERM_WORDS": "cells.vocabulary:Fact.TERM.value",
    "cells.headings:TIME_UNITS": "cells.vocabulary:TIME_UNITS",
    "inputs.dc.history:Rows": "reports.dc.month_ends:Rows",
    "inputs.dc.history:month_end_tables": "reports.dc.month_ends:month_end_tables",
    "inputs.schedules.schedule:by_plan_year": "inputs.schedules.alignment:by_plan_year",
    "inputs.schedules.schedule:first_calendar_year": (
        "inputs.schedules.alignment:first_calendar_year"
    ),
    "inputs.schedules.schedule:plan_year": "inputs.schedules.alignment:plan_year",
    "inputs.schedules.schedule:read_year": "cells.years:read_year",
    "inputs.schedules.schedule:warn_of_units": "inputs.schedules.alignment:warn_of_units",
    "inputs.schedules.year_columns:MONEY": "cells.vocabulary:Fact.MONEY.pattern",
    "inputs.schedules.year_columns:ONLY_TIME": "cells.vocabulary:Fact.ONLY_YEARS.pattern",
    "inputs.schedules.year_columns:TIME": "cells.vocabulary:Fact.TIME.pattern",
    "solvency.kernels.ladder:Book": "solvency.kernels.ladder_book:Book",
    "solvency.kernels.ladder:collect": "solvency.kernels.ladder_book:collect",
    "solvency.kernels.ladder:holdings": "solvency.kernels.ladder_book:holdings",
    "solvency.kernels.ladder:open_book": "solvency.kernels.ladder_book:open_book",
    "solvency.kernels.ladder:settle": "solvency.kernels.ladder_book:settle",
    "solvency.sensitivity:GLIDE": "solvency.changing_mix:LEVERS",
    "solvency.sensitivity:STOCK_FRACTION": "solvency.ladder:STOCK_FRACTION",
    "tables.longevity_risk:contributions_table": "formulas.expected_flows:contributions_table",
    "tables.longevity_risk:payments_table": "formulas.expected_flows:payments_table",
    "tables.longevity_risk:solvency_model": "formulas.expected_flows:solvency_model",
}
_ROOT = "lbp_xl."
_LOST_NAMES = {old.partition(":")[0] for old in MOVED if ":" in old}


class _Alias(Loader):
    """The old path gives the very module that the new one does."""

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__
        sys.modules[old] = import_module(_ROOT + MOVED[old.removeprefix(_ROOT)])


class _WithLostNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        def forwarded(name: str) -> object:
            new = MOVED.get(f"{module.__name__.removeprefix(_ROOT)}:{name}")
            if new is None:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            home, _, new_name = new.partition(":")
            return attrgetter(new_name)(import_module(_ROOT + home))

        vars(module)["__getattr__"] = forwarded
        super().exec_module(module)


class Forwarder(MetaPathFinder):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        module = fullname.removeprefix(_ROOT) if fullname.startswith(_ROOT) else None
        if module in MOVED:
            return ModuleSpec(fullname, _Alias())
        spec = PathFinder.find_spec(fullname, path) if module in _LOST_NAMES else None
        if spec and spec.origin:
            spec.loader = _WithLostNames(fullname, spec.origin)
        return spec
