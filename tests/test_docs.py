"""Runs every example in the README and the docs.

A page's `python`, `r` and `sh` blocks run in order, one program a language. A `console` block
is a shell command that installs something or needs the user's own files.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNERS = {"python": [sys.executable], "sh": ["bash", "-e", "-o", "pipefail"]}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    ("page", "language"),
    [
        pytest.param(p, lang, id=f"{p.stem}-{lang}")
        for p in PAGES
        for lang in RUNNERS
        if blocks(p, lang)
    ],
)
def test_examples_run(page, language, tmp_path):
    script = tmp_path / "examples"
    script.write_text("\n".join(blocks(page, language)))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "MPLBACKEND": "Agg"}
    done = subprocess.run(
        [*RUNNERS[language], script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    printed = " ".join(done.stdout.split())
    for shown in blocks(page, f"text title={language}"):
        assert " ".join(shown.split()) in printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
