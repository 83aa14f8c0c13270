"""The periodic reports."""

from airflow.sdk import DAG, AssetOrTimeSchedule, CronTriggerTimetable

from fundops_airflow import params
from fundops_airflow.assets import DAY_PUBLISHED
from fundops_airflow.operators import PrepareReportsOperator
from fundops_airflow.runbook import runbook

with DAG(
    "fund_reports",
    description="定期报告: prepares the monthly, quarterly, interim and annual reports that are due",
    schedule=AssetOrTimeSchedule(
        timetable=CronTriggerTimetable("30 7 * * *", timezone="Asia/Shanghai"), assets=[DAY_PUBLISHED]
    ),
    catchup=False,
    max_active_runs=1,
    params=params.reports(),
    default_args={"owner": "fundops"},
    doc_md=runbook("fund_reports"),
    tags={"fundops"},
) as dag:
    PrepareReportsOperator()
