"""The tasks of `fund_correction`: show what would change, ask, and restate no more than was approved."""

from __future__ import annotations

import datetime as dt
from typing import TYPE_CHECKING, Any

from airflow.providers.standard.operators.hitl import ApprovalOperator
from airflow.sdk import BaseOperator, Context
from airflow.sdk.exceptions import AirflowFailException

from fundops.errors import FundopsError
from fundops_airflow.operators import RETRIES
from fundops_airflow.runbook import runbook
from fundops_airflow.runs import FundsHeld, run_of

if TYPE_CHECKING:
    from fundops.engine.run import Run

PREVIEW, APPROVE, RESTATE = "preview", "approve", "restate"


def _preview(run: Run) -> str:
    from fundops.services.correct import correct

    return correct(run.home, run.store, run.date, run.reason, funds=run.only, dry_run=True).summary()


class PreviewCorrectionOperator(BaseOperator):
    """Runs the correction as a dry run, and returns its summary."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"task_id": PREVIEW, "doc_md": runbook(PREVIEW), **RETRIES, **kwargs})

    def execute(self, context: Context) -> str:
        with run_of(context) as run:
            summary = _preview(run)
        self.log.info("%s", summary)
        return summary


def approval() -> ApprovalOperator:
    """Returns the task that shows the preview and waits for a person's approval."""
    # Indented, the reason and the preview are shown as plain text whatever Markdown they contain.
    text = f"(params.reason ~ '\\n\\n' ~ ti.xcom_pull('{PREVIEW}'))"
    return ApprovalOperator(
        task_id=APPROVE,
        subject="Restate the books from {{ params.date }}? 确认更正",
        body=f"{{{{ {text} | indent(4, true) }}}}",
        response_timeout=dt.timedelta(days=1),
        doc_md=runbook(APPROVE),
    )


class RestateOperator(BaseOperator):
    """Publishes the approved correction.

    It is not retried: after a crash the books may differ from the preview, so a person should look again.
    """

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"task_id": RESTATE, "doc_md": runbook(RESTATE), "retries": 0, **kwargs})

    def execute(self, context: Context) -> None:
        from fundops.services.correct import correct

        task = context["ti"]
        answer = task.xcom_pull(APPROVE) or {}  # a task that was only marked successful leaves none
        if answer.get("chosen_options") != [ApprovalOperator.APPROVE]:
            raise AirflowFailException("Nobody has approved this correction. Clear `approve`, and answer it.")
        approver = answer["responded_by_user"]["name"]
        with run_of(context) as run:
            if run.home.settings.second_person and approver == context["dag_run"].triggering_user_name:
                raise FundopsError(f"{approver} asked for this correction. Clear `approve` for a second person.")
            if _preview(run) != task.xcom_pull(PREVIEW):
                raise FundopsError(
                    "The files or the books have changed since the preview. Clear the run to see it again."
                )
            restated = correct(run.home, run.store, run.date, f"{run.reason} (approved by {approver})", funds=run.only)
        self.log.info("%s", restated.summary())
        if restated.held:
            raise FundsHeld("\n".join(map(str, restated.held)))
