import sys

import pytest

from fundops.errors import FundopsError
from fundops_airflow import server
from fundops_airflow.local import LocalAirflow


def test_a_component_that_keeps_stopping_ends_the_server_with_an_alert_and_its_whole_log(house, webhook, monkeypatch):
    house.set(alerts={"wecom": webhook.url})
    monkeypatch.setattr(server, "COMPONENTS", {"scheduler": (sys.executable, "-c", "print('last words')")})
    monkeypatch.setattr(server, "MOST_DEATHS", 1)
    airflow = LocalAirflow(house.home)
    with airflow.claimed() as lock:
        running = server.Server(airflow, "", {}, lock)
        running.start("scheduler")
        with pytest.raises(FundopsError, match="scheduler keeps stopping"):
            running.watch()

    assert (airflow.logs / "scheduler.log").read_text() == "last words\n" * 2
    restarted, lost = (payload["text"]["content"] for _, payload in webhook.posts)
    assert ("was started again" in restarted, "No close will run" in lost) == (True, True)
