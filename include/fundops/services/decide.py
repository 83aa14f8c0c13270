"""Records, confirms and withdraws decisions."""

import datetime as dt

from msgspec.structs import replace
from sqlalchemy import Connection

from fundops.cash import breaks
from fundops.engine import deadlines
from fundops.engine.order import run_again
from fundops.engine.run import calendar_of
from fundops.errors import FundopsError
from fundops.home import Home
from fundops.model.decisions import Accept, Decision, FundLeft, ManagerStands
from fundops.model.decisions.books import Distribute, ExtraDecimals, Swing
from fundops.model.decisions.cash import CloseBreak
from fundops.model.decisions.reports import Publish, SignOff
from fundops.nav.distributions import objections
from fundops.store import days, decisions, findings, holds, parts, reconciliations, versions
from fundops.store.database import Store
from fundops.store.decisions import Recorded
from fundops.store.schema import now


def record(home: Home, store: Store, decision: Decision) -> int:
    """Checks and records a decision, and returns its id. The same decision given twice is recorded once."""
    decision = replace(decision, by=_require_name(decision.by), reason=_require_reason(decision.reason))
    _require_allowed(home, store, decision)
    with store.write() as db:
        live = [earlier.decision for earlier in decisions.load(db, [decision.fund]) if earlier.status != "withdrawn"]
        if decision.restates and (same := _find_duplicate(live, decision)):
            return same.id
        decision = _checked(db, home, decision)
        if same := _find_duplicate(live, decision):
            return same.id
        recorded = Recorded(replace(decision, id=decisions.next_id(db)), now(), home.settings.second_person)
        decisions.save(db, recorded)
        if recorded.status == "in force":
            _take_effect(db, recorded.decision, "")
        return recorded.decision.id


def confirm(home: Home, store: Store, id: int, by: str) -> Decision:
    """Records a second person's confirmation, which puts the decision in force."""
    with store.write() as db:
        recorded = _find(db, id)
        if recorded.status != "unconfirmed":
            raise FundopsError(f"Decision {id} is {recorded.status}, so there is nothing to confirm.")
        if _require_name(by).casefold() == recorded.decision.by.casefold():
            raise FundopsError(f"{by} took decision {id}. A second person must confirm it.")
        if not isinstance(recorded.decision, FundLeft):
            _require_allowed(home, store, recorded.decision)
        decisions.save(db, replace(recorded, confirmed_by=_require_name(by), confirmed_at=now()))
        _take_effect(db, recorded.decision, "")
        return recorded.decision


def withdraw(store: Store, id: int, by: str, reason: str) -> Decision:
    """Withdraws a decision, which stays on record. Days that it changed or released become stale."""
    with store.write() as db:
        recorded = _find(db, id)
        if recorded.status == "withdrawn":
            raise FundopsError(f"Decision {id} was already withdrawn, by {recorded.withdrawn_by}.")
        decisions.save(
            db,
            replace(
                recorded, withdrawn_by=_require_name(by), withdrawn_at=now(), withdrawn_for=_require_reason(reason)
            ),
        )
        decision = recorded.decision
        if recorded.status == "in force":
            _take_effect(db, decision, " was withdrawn")
            if isinstance(decision, Accept | ManagerStands):
                days.mark_stale(db, {(decision.fund, decision.date): f"{decision.source} was withdrawn"})
        return decision


def next_step(store: Store, fund: str) -> str:
    """Returns what the user must run so that the fund's decisions reach its books, or ""."""
    with store.read() as db:
        stale, held = days.stale(db, [fund]), [hold.run_date for hold in holds.open_holds(db, [fund])]
    if stale:
        first = min([day.run_date for day in stale] + held)
        return f"Published days are now stale. Restate them: `fundops correct {first} --fund {fund} --reason TEXT`."
    return f"Now run {run_again(fund, min(held), max(held))}." if held else ""


def _require_allowed(home: Home, store: Store, decision: Decision) -> None:
    if isinstance(decision, FundLeft) and decision.fund not in home.funds:
        with store.read() as db:
            if days.latest(db, decision.fund):
                return
    if refusal := decision.refusal(home.terms(decision.fund)):
        raise FundopsError(refusal)


def _take_effect(db: Connection, decision: Decision, suffix: str) -> None:
    if isinstance(decision, FundLeft) and not suffix:
        for hold in holds.open_holds(db, [decision.fund]):
            if hold.date > decision.date:
                holds.end(db, [decision.fund], hold.date, hold.step)
    if decision.restates:
        reason = f"{decision.source} ({decision.kind}: {decision.reason}){suffix}"
        days.mark_stale(db, {(decision.fund, decision.date): reason}, and_later=True)


def _checked(db: Connection, home: Home, decision: Decision) -> Decision:
    """Checks the decision against the store, and returns it tied to the figures that the person saw."""
    fund, date = decision.fund, decision.date
    if isinstance(decision, SignOff | Publish):
        return deadlines.vetted(db, home, decision)
    if isinstance(decision, ManagerStands):
        comparison = findings.load_comparisons(db, fund, date).get((fund, date))
        if comparison is None or all(line.severity == "tail" for line in comparison.breaks):
            raise FundopsError(f"{fund} has no NAV break on {date}. `fundops show breaks` lists them.")
        if decision.figure not in ("", comparison.figure):
            raise FundopsError(f"The figures of {fund} on {date} have changed. Look at the break again.")
        return replace(decision, figure=comparison.figure)
    if isinstance(decision, Accept):
        by_id = {finding.id: finding for *_, finding in findings.load_findings(db, fund, date)}
        if decision.finding not in by_id:
            raise FundopsError(
                f"{fund} has no finding {decision.finding} on {date}. `fundops show findings --fund {fund}` lists them."
            )
        if by_id[decision.finding].firm:
            raise FundopsError(f"This cannot be accepted, only fixed: {by_id[decision.finding]}")
    if decision.restates and date < (opened := parts.openings(db, [fund]).get(fund, date)):
        raise FundopsError(f"{fund} opened on {opened}. A decision cannot be dated earlier.")
    if isinstance(decision, Swing | ExtraDecimals) and not calendar_of(home, db).is_valuation(date):
        raise FundopsError(f"{date} is not a valuation day, and this decision is for one day's NAV alone.")
    if isinstance(decision, CloseBreak):
        require_break(db, decision)
    if isinstance(decision, Distribute):
        _require_distributable(db, home, decision)
    return decision


def _require_distributable(db: Connection, home: Home, decision: Distribute) -> None:
    fund = decision.fund
    base = versions.load_closes(db, [fund], decision.base_date).get(fund)
    figures = next((nav for nav in base.classes if nav.share_class == decision.share_class), None) if base else None
    earlier = [
        other
        for other in decisions.in_force(db, [fund]).get(fund, ())
        if isinstance(other, Distribute)
        and (other.share_class, other.date.year) == (decision.share_class, decision.date.year)
    ]
    if against := objections(decision, home.terms(fund), home.calendar, figures, len(earlier)):
        raise FundopsError(f"This distribution is refused: {'; '.join(map(str, against))}.")


def _find_duplicate(live: list[Decision], decision: Decision) -> Decision | None:
    return next((other for other in live if replace(other, id=0) == decision), None)


def _find(db: Connection, id: int) -> Recorded:
    recorded = next((candidate for candidate in decisions.load(db) if candidate.decision.id == id), None)
    if recorded is None:
        raise FundopsError(f"There is no decision {id}. `fundops show decisions` lists them.")
    return recorded


def _require_name(by: str) -> str:
    if not by.strip():
        raise FundopsError("A decision needs the name of the person who takes it.")
    return by.strip()


def _require_reason(reason: str) -> str:
    if not reason.strip():
        raise FundopsError("A decision needs a reason.")
    return reason.strip()


def require_break(db: Connection, decision: CloseBreak) -> None:
    """Raises `FundopsError` unless the decision names an open reconciliation break."""
    known = breaks.histories(reconciliations.since_first_difference(db, [decision.fund], dt.date.max))
    if not any(history.id == decision.difference and not history.closed for history in known):
        listing = f"fundops show reconciliation --fund {decision.fund}"
        raise FundopsError(f"{decision.fund} has no open break {decision.difference}. `{listing}` lists them.")
