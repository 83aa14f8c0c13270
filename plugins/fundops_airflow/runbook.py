"""The text that the person on call reads in Airflow's UI, for each DAG and task."""

from functools import cache
from importlib.resources import files


def runbook(name: str) -> str:
    return _sections()[name]


@cache
def _sections() -> dict[str, str]:
    text = (files("fundops_airflow") / "runbook.md").read_text(encoding="utf-8")
    sections = (section.partition("\n") for section in f"\n{text}".split("\n# ")[1:])
    return {name: body.strip() for name, _, body in sections}
