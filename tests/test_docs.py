import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from fundops.settings import Settings

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def test_the_tutorial_and_then_the_operating_guide_run_as_written_and_print_what_they_show(tmp_path):
    fences = re.findall(r"^( *)```(sh|text)\n(.*?) *```", text("tutorial.md") + text("operating.md"), re.S | re.M)
    blocks = [(kind, re.sub(f"^{indent}", "", body, flags=re.M)) for indent, kind, body in fences]
    script = "".join(body for kind, body in blocks if kind == "sh")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", "-ec", script], cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, encoding="utf-8"
    )

    assert done.returncode == 0, done.stderr
    assert (tmp_path / "restored" / "fundops.db").exists()
    printed = " ".join(done.stdout.split())
    shown = [" ".join(line.split()) for kind, body in blocks if kind == "text" for line in body.splitlines()]
    assert [line for line in shown if line not in printed] == [], done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    def leads_somewhere(link):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M) if anchor else []
        return anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings] or (
            not anchor and target.exists()
        )

    links = re.findall(r"\]\((?!http)([^)]+)\)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not leads_somewhere(link)] == []


def test_every_setting_is_in_the_operating_guide():
    assert [name for name in Settings.__struct_fields__ if f"`{name}`" not in text("operating.md")] == []
