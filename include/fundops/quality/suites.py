"""A Great Expectations suite for each feed, run on the day's rows."""

import datetime as dt
import os
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from fundops.messages import msg
from fundops.model.findings import Finding
from fundops.model.rows import Frame, Row
from fundops.quality.rules import RULES, Between, NotBelow, Rule, at, broken


def check_frames(frames: Sequence[Frame]) -> list[Finding]:
    """Checks the rows against their feed's rules. Takes one merged frame for each feed."""
    return [finding for frame in frames for finding in (*_validate(frame), *_dated_ahead(frame.rows))]


def _validate(frame: Frame) -> list[Finding]:
    columns: dict[str, list[Any]] = {}
    rules = []
    for rule in RULES.get(frame.feed, ()):
        rule_columns = {rule.field: [rule.value(row) for row in frame.rows]}
        if isinstance(rule, NotBelow):
            rule_columns[rule.other] = [getattr(row, rule.other) for row in frame.rows]
        # Each expectation costs milliseconds, so none is run on a column that the file leaves empty.
        if any(None not in cells for cells in zip(*rule_columns.values(), strict=True)):
            columns |= rule_columns
            rules.append(rule)
    if not rules:
        return []
    failed = sorted(_failures(frame.feed, tuple(rules), columns))
    return [broken(rules[number], frame.rows[index]) for index, number in failed]


def _failures(feed: str, rules: tuple[Rule, ...], columns: dict[str, list[Any]]) -> Iterator[tuple[int, int]]:
    """Yields (row's index, rule's number) for each failure."""
    import pandas as pd

    batch = _batch_definition().get_batch({"dataframe": pd.DataFrame(columns, dtype=object)})
    suite = _suite(feed, rules)
    if batch.validate(suite, result_format="BOOLEAN_ONLY").success:
        return
    for result in batch.validate(suite, result_format="COMPLETE").results:
        if result.success:
            continue
        if "unexpected_index_list" not in result.result:  # it reports its own errors as failures, without raising
            raise RuntimeError(f"Great Expectations could not check {feed}: {result.exception_info}")
        for index in result.result["unexpected_index_list"]:
            yield index, result.expectation_config.meta["rule"]


@cache
def _batch_definition() -> Any:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        analytics_enabled=False,
        progress_bars=base.ProgressBarsConfig(globally=False),
    )
    source = gx.get_context(mode="ephemeral", project_config=config).data_sources.add_pandas("feeds")
    return source.add_dataframe_asset("rows").add_batch_definition_whole_dataframe("day")


@cache
def _suite(feed: str, rules: tuple[Rule, ...]) -> Any:
    import great_expectations as gx

    def expectation(rule: Rule, meta: dict[str, int]) -> Any:
        if isinstance(rule, Between):
            return gx.expectations.ExpectColumnValuesToBeBetween(
                column=rule.field, min_value=rule.low, max_value=rule.high, strict_min=rule.strict, meta=meta
            )
        return gx.expectations.ExpectColumnPairValuesAToBeGreaterThanB(
            column_A=rule.field, column_B=rule.other, or_equal=True, ignore_row_if="either_value_is_missing", meta=meta
        )

    return gx.ExpectationSuite(feed, [expectation(rule, {"rule": number}) for number, rule in enumerate(rules)])


def _dated_ahead(rows: Sequence[Row]) -> Iterator[Finding]:
    """Alerts on rows dated after their folder.

    With a mistyped year, a row would stay unbooked and nobody would know.
    """
    for row in rows:
        if not row.booked or not row.dated_by:
            return
        date: dt.date = getattr(row, row.dated_by)
        if row.file[:4].isdigit() and date.isoformat() > row.file[:10]:
            yield at(row, "alert", msg("dated-ahead", id=getattr(row, row.key[-1]), date=date), row.dated_by)
