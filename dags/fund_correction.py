"""A correction of published days, with a person's approval."""

from airflow.sdk import DAG

from fundops_airflow import params
from fundops_airflow.correction import PreviewCorrectionOperator, RestateOperator, approval
from fundops_airflow.runbook import runbook

with DAG(
    "fund_correction",
    description="差错更正: preview, approve, restate",
    schedule=None,
    params=params.correction(),
    default_args={"owner": "fundops"},
    doc_md=runbook("fund_correction"),
    tags={"fundops"},
) as dag:
    PreviewCorrectionOperator() >> approval() >> RestateOperator()
