"""The nightly check of the store, and its backup."""

from airflow.sdk import DAG, CronTriggerTimetable

from fundops_airflow import params
from fundops_airflow.runbook import runbook
from fundops_airflow.upkeep import BackupOperator, VerifyOperator

with DAG(
    "fund_upkeep",
    description="校验与备份: verifies the latest days, then takes a backup",
    schedule=CronTriggerTimetable("0 3 * * *", timezone="Asia/Shanghai"),
    catchup=False,
    max_active_runs=1,
    params=params.upkeep(),
    default_args={"owner": "fundops"},
    doc_md=runbook("fund_upkeep"),
    tags={"fundops"},
) as dag:
    VerifyOperator() >> BackupOperator()  # a damaged store must not push the good backups out
