"""Every module of fundops 1.0.0 still imports, with its public names."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

RELEASED = [line.split() for line in (Path(__file__).parent / "fixtures" / "names-0001.txt").read_text().splitlines()]


def test_every_released_name_is_there():
    assert [
        f"{path}:{name}" for path, *names in RELEASED for name in names if not hasattr(import_module(path), name)
    ] == []
    assert all(import_module(path) for path, *_ in RELEASED)


def test_an_old_path_gives_the_same_objects_in_a_new_process():
    script = """
import fundops.steps.run, pickle
from fundops.steps import correct
from fundops.steps.strike import tally_each, value
from fundops.model.tally import Tally
from fundops.store.versions import load_tallies
import fundops.engine.run, fundops.services.correct, fundops.steps.value, fundops.model.custodian_close as new

assert fundops.steps.run is fundops.engine.run and fundops.steps.run.__spec__.name == "fundops.engine.run"
assert correct is fundops.services.correct and value is fundops.steps.value.value
assert pickle.loads(b"cfundops.model.tally\\nTally\\n.") is Tally is new.CustodianClose
"""
    subprocess.run([sys.executable, "-c", script], check=True)
