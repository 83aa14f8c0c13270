"""The watch at the publishing deadline."""

from airflow.sdk import DAG

from fundops_airflow.runbook import runbook
from fundops_airflow.upkeep import WatchOperator, at_the_deadline

with DAG(
    "fund_watch",
    description="净值发布监控: alerts if a NAV that is due is not out",
    schedule=at_the_deadline(),
    catchup=False,
    default_args={"owner": "fundops"},
    doc_md=runbook("fund_watch"),
    tags={"fundops"},
) as dag:
    WatchOperator()
