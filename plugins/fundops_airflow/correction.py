"""The tasks of `fund_correction`: show what would change, ask, and restate no more than was approved."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from airflow.providers.standard.operators.hitl import ApprovalOperator
from airflow.sdk import BaseOperator, Context
from airflow.sdk.configuration import conf

from fundops.errors import FundopsError
from fundops.messages import Message, msg
from fundops_airflow import other_runs
from fundops_airflow.assets import ANNOUNCES, announce
from fundops_airflow.ids import APPROVE, CHANGES, CODE, PREVIEW, RESTATE
from fundops_airflow.operators import RETRIES, alerting_task
from fundops_airflow.runs import FundsHeld, run_of

if TYPE_CHECKING:
    from fundops.engine.run import Run
    from fundops.services.correct import Restatement

# The columns of the preview, with their headings in Airflow's own dialog.
COLUMNS = {
    "fund": "Fund 基金",
    "date": "Date 日期",
    "class": "Class 类别",
    "published_nav": "Published 原净值",
    "corrected_nav": "Corrected 更正后",
    "severity": "Grade 级别",
    "owed_to_fund": "Owed to the fund 应赔基金",
    "owed_to_investors": "To investors 应赔投资人",
}
_MOST_ROWS = 200  # the preview's log has them all


def _correct(run: Run, **options: Any) -> Restatement:
    from fundops.services.correct import correct

    return correct(run.home, run.store, run.date, run.reason, funds=run.only, by=run.asked_by, **options)


class PreviewCorrectionOperator(BaseOperator):
    """Runs the correction as a dry run, and returns its summary."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{**alerting_task(PREVIEW), **RETRIES, **kwargs})

    def execute(self, context: Context) -> str:
        from fundops.views.history import correction_row

        with run_of(context) as run:
            previewed = _correct(run, dry_run=True)
        largest = sorted(previewed.changed, key=lambda change: -abs(change.error))[:_MOST_ROWS]
        rows = map(correction_row, sorted(largest, key=lambda change: (change.fund, change.date, change.share_class)))
        changes = {
            "headline": previewed.headline(),
            "rows": [{name: str(row[name]) for name in COLUMNS} for row in rows],
            "more": len(previewed.changed) - len(largest),
            "held": [str(hold) for hold in previewed.held[:_MOST_ROWS]],
        }
        context["ti"].xcom_push(CHANGES, changes)
        context["ti"].xcom_push(CODE, previewed.preview)
        self.log.info("%s", previewed.summary())
        return previewed.summary()


class ApproveCorrectionOperator(ApprovalOperator):
    """Shows the preview, and alerts that it waits. Where a second person is needed, the asker cannot approve."""

    def execute(self, context: Context) -> Any:
        changes = context["ti"].xcom_pull(PREVIEW, key=CHANGES)
        with run_of(context) as run:
            self.body = as_markdown(run.asked_by, run.reason, changes)
            if _objection(run, run.asked_by):
                self.assigned_users = [{"id": name, "name": name} for name in _logins() if not _objection(run, name)]
            by, run_id = run.asked_by or "?", context["ti"].run_id
            text = msg("alert.approval", by=by, run=run_id, reason=run.reason, headline=changes["headline"])
            _tell(run, text, self.log.info, run_id, context["ti"].try_number)
        return super().execute(context)

    def execute_complete(self, context: Context, event: dict[str, Any]) -> Any:
        """Airflow refuses the asker at once only where it knows every login. Elsewhere the question is put again."""
        if event.get("chosen_options") == [self.APPROVE]:
            with run_of(context) as run:
                approver, run_id = event["responded_by_user"]["name"], context["ti"].run_id
                if refusal := run.asked_by and _objection(run, approver):
                    self.log.warning("%s", refusal)
                    _tell(run, msg("alert.self-approval", by=approver, run=run_id), self.log.info, run_id, "self")
            if refusal:
                return super().execute(context)
        return super().execute_complete(context, event)


def approval() -> ApprovalOperator:
    """Returns the task that shows the preview and waits for a person's approval."""
    return ApproveCorrectionOperator(
        subject="Restate the books from {{ params.date }}? 确认更正",
        response_timeout=dt.timedelta(days=1),
        **alerting_task(APPROVE),
    )


def as_markdown(by: str, reason: str, changes: dict[str, Any]) -> str:
    """Returns the preview as a table. Users' text is escaped, so it stays text whatever Markdown it contains."""

    def plain(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|#~&!:@$.])", r"\\\1", " ".join(text.split()))

    rows = [
        list(COLUMNS.values()),
        ["---"] * len(COLUMNS),
        *([plain(row[name]) for name in COLUMNS] for row in changes["rows"]),
    ]
    blocks = [
        f"**Reason 原因:** {plain(reason)}",
        f"**Asked by 发起人:** {plain(by)}" if by else "",
        plain(changes["headline"]),
        "\n".join(f"| {' | '.join(row)} |" for row in rows) if changes["rows"] else "",
        f"{changes['more']} smaller change(s) are in the log of `{PREVIEW}`." if changes["more"] else "",
        "\n".join(f"- {plain(hold)}" for hold in changes["held"]),
    ]
    return "\n\n".join(filter(None, blocks))


def _objection(run: Run, approver: str) -> str:
    from fundops.services.correct import objection

    return objection(run.home, run.asked_by, approver)


def _logins() -> list[str]:
    """Returns every login, if Airflow's configuration lists them, as that of `fundops up` does."""
    if not conf.get("core", "auth_manager", fallback="").endswith(".SimpleAuthManager"):
        return []
    users = [
        user.strip().partition(":") for user in conf.get("core", "simple_auth_manager_users", fallback="").split(",")
    ]
    return [name for name, _, role in users if name and not role.lower().startswith("viewer")]


def _tell(run: Run, text: Message, log: Callable[..., None], *identity: object) -> None:
    from fundops.engine.outbox import tell
    from fundops.model.alert import alert

    for note in tell(run.home, run.store, [alert("approval", "", run.date, text, "approval", *identity)], run.date):
        log("%s", note)


class RestateOperator(BaseOperator):
    """Publishes the approved correction.

    It is not retried: after a crash the books may differ from the preview, so a person should look again.
    """

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{**alerting_task(RESTATE), "retries": 0, **ANNOUNCES, **kwargs})

    def execute(self, context: Context) -> None:
        task = context["ti"]
        answer = task.xcom_pull(APPROVE) or {}  # a task that was only marked successful leaves none
        with run_of(context) as run:
            if answer.get("chosen_options") != [ApprovalOperator.APPROVE]:
                raise FundopsError("Nobody has approved this correction. Clear `approve`, and answer it.")
            approver, code = answer["responded_by_user"]["name"], task.xcom_pull(PREVIEW, key=CODE)
            restated = _correct(run, approved_by=approver, preview=code, announces=True)
            announce(context, run)
            other_runs.turn_green(run, run.calendar.valuation_days(restated.first, restated.last))
        self.log.info("%s", restated.summary())
        if restated.held:
            raise FundsHeld("\n".join(map(str, restated.held)))
