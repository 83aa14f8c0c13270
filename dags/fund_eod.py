"""The daily close."""

from airflow.sdk import DAG, chain, task_group

from fundops_airflow import operators as op
from fundops_airflow import params
from fundops_airflow.runbook import runbook
from fundops_airflow.sensor import FeedsSensor
from fundops_airflow.timetable import ValuationDayTimetable

with DAG(
    "fund_eod",
    description="日终清算: from the day's files to published NAVs and reports",
    schedule=ValuationDayTimetable.of_home(),
    catchup=False,
    max_active_runs=16,  # a run that waits for feeds blocks no other. The listener keeps the days in order
    params=params.eod(),
    default_args={"owner": "fundops"},
    doc_md=runbook("fund_eod"),
    tags={"fundops"},
) as dag:
    ingested = [op.IngestExchangeOperator(), op.IngestRegistrarOperator()]
    checked, shards = op.CheckQualityOperator(), op.PlanShardsOperator()
    op.CloseMissedDaysOperator() >> FeedsSensor() >> ingested
    ingested >> checked
    ingested >> shards

    @task_group(prefix_group_id=False)
    def funds(shard: list[str]) -> op.ShardOperator:
        valued, custodian = op.ValueOperator(shard=shard), op.NavCustodianOperator(shard=shard)
        compared = op.CompareNavOperator(shard=shard)
        checked >> [valued, custodian]
        valued >> op.NavManagerOperator(shard=shard) >> compared
        custodian >> compared
        return compared

    compared = funds.expand(shard=shards.output)
    chain(
        compared,
        op.ScanComplianceOperator(),
        op.AccrueFeesOperator(),
        op.ScheduleReportsOperator(),
        op.CloseDayOperator(),
    )
