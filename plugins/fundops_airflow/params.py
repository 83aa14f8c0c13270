"""The fields of the DAGs' trigger forms."""

from airflow.sdk import Param


def date(description: str) -> Param:
    return Param(None, type=["null", "string"], format="date", title="Date 日期", description=description)


def reason(description: str) -> Param:
    return Param(None, type=["null", "string"], title="Reason 原因", description=description)


def funds() -> Param:
    return Param(
        None,
        type=["null", "array"],
        items={"type": "string"},
        title="Funds 基金",
        description="Fund ids, one to a line. Empty: every fund.",
    )


def eod() -> dict[str, Param]:
    return {
        "date": date("The business date. Empty: the run's logical date in Shanghai, or else today."),
        "funds": funds(),
        "reason": reason("Why a published day is run again. Empty: the files that changed."),
        "wait_for_feeds": Param(
            True, type="boolean", title="Wait for feeds 等待文件", description="Off: close with what has arrived."
        ),
    }


def correction() -> dict[str, Param]:
    """The form of `fund_correction`. `date` and `reason` have no default, so Airflow refuses a run without them."""
    return {
        "date": Param(type="string", format="date", title="Date 日期", description="The first day that was wrong."),
        "reason": Param(type="string", pattern=r"\S", title="Reason 原因", description="Kept with each new version."),
        "funds": funds(),
    }


def reports() -> dict[str, Param]:
    return {"date": date("Prepare what is due as of this day. Empty: today."), "funds": funds()}


def upkeep() -> dict[str, Param]:
    days = Param(5, type="integer", minimum=1, title="Days 天数", description="How many of the latest days to verify.")
    return {"days": days, "funds": funds()}
