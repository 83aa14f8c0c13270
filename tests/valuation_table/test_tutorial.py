import os
import re
import subprocess
import sys
from pathlib import Path

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial.md"


def test_the_tutorial_runs_as_written_and_prints_what_it_shows(tmp_path):
    blocks = re.findall(r"```(sh|text)\n(.*?)```", TUTORIAL.read_text(encoding="utf-8"), re.DOTALL)
    script = "".join(body for kind, body in blocks if kind == "sh")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", "-ec", script], cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    printed = " ".join(done.stdout.split())
    shown = [" ".join(line.split()) for kind, body in blocks if kind == "text" for line in body.splitlines()]
    assert shown
    assert [line for line in shown if line not in printed] == [], done.stdout
