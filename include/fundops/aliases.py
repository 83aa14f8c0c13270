"""The module paths and names of fundops 1.0.0 that have moved. Programs written against them go on working.

`fundops/__init__.py` installs the finder. New code uses the new names, or better, `fundops.api`.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# Below `fundops`: an old module and its new path, or an old `module:name` and its new one.
ALIASES = {
    "books.amortisation:bought": "aliases:bought",
    "books.charges:EXPENSES": "aliases:EXPENSES",
    "books.charges:PAYABLES": "aliases:PAYABLES",
    "books.revaluation:MATERIAL": "nav.prompts:MATERIAL",
    "books.revaluation:notice_idle_decisions": "nav.prompts:notice_idle_decisions",
    "books.revaluation:prompt_for_suspended": "nav.prompts:prompt_for_suspended",
    "cash.breaks:Life": "cash.breaks:BreakHistory",
    "cash.breaks:lives": "cash.breaks:histories",
    "cash.instructions:Purse": "cash.instructions:AvailableCash",
    "cash.reconcile:LATE": "aliases:LATE",
    "cash.unstruck": "cash.pending_days",
    "cash.unstruck:unstruck_flows": "cash.pending_days:pending_flows",
    "cli.output:passing": "cli.output:show_progress",
    "compliance.papers": "compliance.notices",
    "custodian.account:stop": "aliases:stop",
    "custodian.adjusted": "custodian.pricing.adjusted",
    "custodian.amortised": "custodian.pricing.amortised",
    "custodian.book:tally": "custodian.book:calculate_closes",
    "custodian.charges:FEES": "terms.fees:STANDARD_FEES",
    "custodian.coupons": "custodian.pricing.coupons",
    "custodian.opening:FEES": "aliases:FEE_ITEMS",
    "custodian.portfolio": "custodian.pricing.portfolio",
    "custodian.pricing.amortised:solve": "aliases:solve",
    "custodian.quotes": "custodian.pricing.quotes",
    "feeds.containers.markup:tables": "aliases:tables",
    "feeds.containers.workbook:xls": "aliases:xls",
    "feeds.containers.workbook:xlsx": "aliases:xlsx",
    "feeds.archive": "feeds.containers.archive",
    "feeds.bars": "feeds.tables.price_history",
    "feeds.columns": "feeds.tables.columns",
    "feeds.dbf": "feeds.containers.dbf",
    "feeds.dividends": "feeds.tables.dividends",
    "feeds.grid": "feeds.containers.grid",
    "feeds.layouts": "feeds.tables.layouts",
    "feeds.markup": "feeds.containers.markup",
    "feeds.plain": "feeds.tables.plain",
    "feeds.plain:MEND": "feeds.tables.plain:FIX_CELL",
    "feeds.sizes": "feeds.containers.sizes",
    "feeds.table": "feeds.tables.table",
    "feeds.text": "feeds.containers.text",
    "feeds.twice": "feeds.duplicates",
    "feeds.words": "feeds.tables.aliases",
    "feeds.workbook": "feeds.containers.workbook",
    "fees.payment:FEES": "terms.fees:STANDARD_FEES",
    "model.book_decisions": "model.decisions.books",
    "model.cash_decisions": "model.decisions.cash",
    "model.cash_rows": "model.rows.cash",
    "model.fund_rows": "model.rows.fund",
    "model.market_rows": "model.rows.market",
    "model.market_rows:BONDS": "terms.instruments:BONDS",
    "model.market_rows:FUTURES": "terms.instruments:FUTURES",
    "model.market_rows:FundType": "terms.instruments:FundType",
    "model.market_rows:MARKETS": "terms.instruments:MARKETS",
    "model.market_rows:SecurityType": "terms.instruments:SecurityType",
    "model.report_decisions": "model.decisions.reports",
    "model.supervision_rows": "model.rows.supervision",
    "model.supervision_rows:PortfolioKind": "terms.limits:PortfolioKind",
    "model.tally": "model.custodian_close",
    "model.tally:Tally": "model.custodian_close:CustodianClose",
    "model.tally:TallyHolding": "model.custodian_close:CustodianHolding",
    "model.tally:TallyPocket": "model.custodian_close:CustodianPocket",
    "nav.compare": "review.compare",
    "nav.error_record": "review.error_record",
    "nav.explanation": "review.explanation",
    "nav.strike": "nav.calculate",
    "nav.strike:strike": "nav.calculate:calculate_nav",
    "quality.quotes:percent": "aliases:percent",
    "reports.assemble": "reports.periodic.assemble",
    "reports.document": "documents.document",
    "reports.error_notice": "reports.daily.error_notice",
    "reports.indicators": "reports.periodic.indicators",
    "reports.money_fund": "reports.periodic.money_fund",
    "reports.navs": "reports.daily.navs",
    "reports.paper": "documents.content",
    "reports.paper:Paper": "documents.content:Content",
    "reports.performance": "reports.periodic.performance",
    "reports.period": "reports.periodic.period",
    "reports.periodic:Section": "reports.periodic.assemble:Section",
    "reports.periodic:report": "reports.periodic.assemble:report",
    "reports.periodic:title": "reports.periodic.assemble:title",
    "reports.placement": "reports.daily.placement",
    "reports.portfolio": "reports.periodic.portfolio",
    "reports.printable": "documents.html",
    "reports.reconciliation": "reports.periodic.reconciliation",
    "reports.registrar": "reports.daily.registrar",
    "reports.spreadsheet_csv": "documents.csv",
    "reports.statements": "reports.periodic.statements",
    "reports.target_funds": "reports.periodic.target_funds",
    "reports.valuation_sheet": "reports.daily.valuation_sheet",
    "reports.valuation_table": "reports.daily.valuation_table",
    "reports.words": "documents.words",
    "reports.workbook": "documents.xlsx",
    "steps.after_nav": "engine.after_nav",
    "steps.after_nav:WORK": "steps.daily:AFTER_NAV_STEPS",
    "steps.after_nav:accrue_fees": "steps.accrue_fees:accrue_fees",
    "steps.after_nav:after_nav": "steps.daily:finish_days",
    "steps.after_nav:scan_compliance": "steps.scan_compliance:scan_compliance",
    "steps.after_nav:schedule_reports": "steps.schedule_reports:schedule_reports",
    "steps.alerts": "engine.outbox",
    "steps.amendments": "engine.amendments",
    "steps.backup": "services.backup",
    "steps.compliance": "steps.scan_compliance",
    "steps.compliance:behind": "services.limits:behind",
    "steps.compliance:published_day": "services.limits:published_day",
    "steps.correct": "services.correct",
    "steps.corrections": "engine.error_record",
    "steps.daily:strike_and_publish": "steps.daily:calculate_and_publish",
    "steps.deadlines": "engine.deadlines",
    "steps.decide": "services.decide",
    "steps.explain": "services.explain",
    "steps.filing": "engine.filing",
    "steps.gate": "steps.check_quality",
    "steps.houses": "engine.houses",
    "steps.ingest": "engine.inbox.ingest",
    "steps.ingest:feeds_missing": "steps.wait_for_feeds:feeds_missing",
    "steps.ingest:ingest_exchange": "steps.ingest_exchange:ingest_exchange",
    "steps.ingest:ingest_registrar": "steps.ingest_registrar:ingest_registrar",
    "steps.inputs": "engine.inputs",
    "steps.inputs:Slot": "engine.inputs:PlannedDay",
    "steps.inspection": "engine.inbox.inspection",
    "steps.instructions": "services.instructions",
    "steps.job": "engine.job",
    "steps.late": "engine.inbox.late_rows",
    "steps.market": "engine.market",
    "steps.order": "engine.order",
    "steps.order:Turn": "engine.order:FundRun",
    "steps.order:turns": "engine.order:fund_runs",
    "steps.payments": "steps.accrue_fees",
    "steps.payments:purse_of": "steps.accrue_fees:available_cash",
    "steps.period_books": "engine.period_books",
    "steps.periodic": "steps.prepare_due",
    "steps.publish": "steps.compare_nav",
    "steps.publish:same_figures": "aliases:same_figures",
    "steps.published": "engine.inputs",
    "steps.reconcile": "engine.statements",
    "steps.reconcile:check_trades": "steps.check_quality:check_trades",
    "steps.reconcile:require_break": "services.decide:require_break",
    "steps.replay": "services.replay",
    "steps.reports": "steps.schedule_reports",
    "steps.reports:issue_house": "engine.house_files:file_house_documents",
    "steps.restale": "engine.inbox.invalidation",
    "steps.run": "engine.run",
    "steps.schedule": "engine.schedule",
    "steps.securities": "engine.market",
    "steps.sides": "engine.inbox.row_selection",
    "steps.strike": "steps.nav_custodian",
    "steps.strike:nav_manager": "steps.nav_manager:nav_manager",
    "steps.strike:tally_each": "steps.nav_custodian:close_each_fund",
    "steps.strike:value": "steps.value:value",
    "steps.take_on": "services.take_on",
    "steps.verdicts": "engine.step_result",
    "steps.verdicts:Verdicts": "engine.step_result:StepResult",
    "steps.verdicts:trouble": "engine.step_result:findings_of_error",
    "steps.verify": "services.verify",
    "steps.what_if": "services.what_if",
    "steps.workers": "engine.workers",
    "store.days:struck_from": "store.days:published_from",
    "store.progress": "store.drafts",
    "store.versions:add_tallies": "store.versions:add_custodian_closes",
    "store.versions:each_tally": "store.versions:each_custodian_close",
    "store.versions:load_tallies": "store.versions:load_custodian_closes",
    "store.versions:tallies": "store.versions:custodian_closes",
    "valuation.bonds:CONVERTIBLES": "terms.instruments:CONVERTIBLES",
    "valuation.bonds:FACE": "model.reference_prices:FACE",
    "valuation.bonds:schedule_of": "model.reference_prices:schedule_of",
    "valuation.quotes:adjust": "model.reference_prices:adjust",
    "valuation.quotes:foreign_currency": "model.reference_prices:foreign_currency",
    "valuation.quotes:market_of": "model.reference_prices:market_of",
    "valuation.trouble": "aliases",
    "valuation.trouble:lacking": "model.findings:lacking",
}
_RENAMED: dict[str, dict[str, str]] = {}
for _old, _new in ALIASES.items():
    if ":" in _old:
        _RENAMED.setdefault(_old.partition(":")[0], {})[_old.partition(":")[2]] = _new


class Finder:
    """Imports an old path as the module that took its place, and gives a module the names that have left it."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        old = name.removeprefix("fundops.")
        if old == name or not (old in ALIASES or old in _RENAMED):
            return None
        spec = ModuleSpec(name, None) if old in ALIASES else PathFinder.find_spec(name, path)
        if spec:
            spec.loader = _Loader(old, spec.loader)  # type: ignore[assignment]
        return spec


class _Loader:
    def __init__(self, old: str, real: Any) -> None:
        self._old, self._real = old, real

    def __getattr__(self, name: str) -> Any:
        return getattr(self._real, name)  # tracebacks and `importlib.resources` ask the loader for files

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if self._real:
            self._real.exec_module(module)
        else:
            module = sys.modules[f"fundops.{self._old}"] = import_module(f"fundops.{ALIASES[self._old]}")
        if renamed := _RENAMED.get(self._old):
            _offer(module, renamed)


def _offer(module: ModuleType, renamed: dict[str, str]) -> None:
    earlier = vars(module).get("__getattr__")

    def __getattr__(name: str) -> Any:
        if name in renamed:
            path, _, new = renamed[name].partition(":")
            return getattr(import_module(f"fundops.{path}"), new)
        if earlier:
            return earlier(name)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = __getattr__


def install() -> None:
    sys.meta_path.insert(0, Finder())


# Names that nothing took the place of.

LATE = "not yet on the statement: "
EXPENSES = {"management": "6403", "custody": "6404", "sales_service": "6406"}
PAYABLES = {"management": "2206", "custody": "2207", "sales_service": "2208"}
FEE_ITEMS = {f"{fee}_fee": fee for fee in EXPENSES}


def finding(
    severity: str, rule: str, subject: str, message: str, remedy: str = "", row: Any = None, field: str = ""
) -> Any:
    place = (row.feed, row.file, row.row, field) if row else ()
    return import_module("fundops.model.findings").Finding(rule, severity, message, remedy, "", subject, *place)


def hold(rule: str, subject: str, message: str, remedy: str, row: Any = None, field: str = "") -> Any:
    return import_module("fundops.model.findings").Held(finding("hold", rule, subject, message, remedy, row, field))


def stop(rule: str, message: str, remedy: str, subject: str = "", row: Any = None) -> Any:
    return hold(rule, subject, f"In the custodian's book, {message}", remedy, row)


def percent(ratio: Any) -> str:
    return f"{(ratio * 100).normalize():f}%"


def same_figures(one: Any, other: Any) -> bool:  # the released parameter names
    return not import_module("fundops.review.same_version").differing(one, other)


def bought(book: Any, holding: Any, paid: Any, settled: Any) -> None:
    """Solves a bond's effective rate again, after a purchase that is already in the holding."""
    books, code = import_module("fundops.books.amortisation"), holding.security.security
    flows = books._flows(book, holding, holding.quantity, book.day.date)
    book.carried.rates[code] = books._solve(holding, flows, holding.value + holding.interest, settled)


def solve(account: Any, bond: Any, on: Any, after: Any) -> None:
    """Sets the discount factor at which the cash due after one day is worth the book value on another."""
    book, name = import_module("fundops.custodian.pricing.amortised"), bond.security
    flows = book._flows(account, bond, account.held[name].quantity, on, after)
    account.kept.discounts[name] = book._solve(flows, account.book_values.get(name, 0))


def tables(content: str) -> list[Any]:
    return [sheet[:2] for sheet in import_module("fundops.feeds.containers.markup").sheets(content)]


def xls(data: bytes) -> Any:
    return (sheet[:2] for sheet in import_module("fundops.feeds.containers.workbook").xls_sheets(data))


def xlsx(data: bytes) -> Any:
    return (sheet[:2] for sheet in import_module("fundops.feeds.containers.workbook").xlsx_sheets(data))
