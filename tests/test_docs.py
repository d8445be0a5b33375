"""The manual's examples run, and its links and names are real."""

import inspect
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import fast_reconf as fr
from fast_reconf._cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    """Its `fast-reconf` commands, and its Python as one script."""
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)
    shell = "".join(code for language, code in blocks if language == "sh")
    script = "".join(code for language, code in blocks if language == "python")
    return re.findall(r"(?:^|&& )fast-reconf (.*)", shell, re.M), script


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples(p))], ids=lambda p: p.name)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    commands, script = examples(page)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    for command in commands:
        assert main(shlex.split(command, comments=True)) == 0
    (tmp_path / "example.py").write_text(script, encoding="utf-8")
    done = subprocess.run([sys.executable, "example.py"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

    def timeless(text):
        return re.sub(r"[\d.]+ s\)", "", text)

    printed = timeless(capsys.readouterr().out + done.stdout)
    for block in re.findall(r"^```text\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M):
        assert not re.search("Losses|ENS within|Fault ", block) or timeless(block) in printed


def test_links_and_source_files_exist():
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for target in re.findall(r"\]\((?!http)([^)#]+)", text):
            assert (page.parent / target).exists(), (page.name, target)
        for target in re.findall(r"`((?:cpp|tests|bench)/[\w/.]*)`", text):
            assert (ROOT / target).exists(), (page.name, target)


def test_links_to_sections_lead_to_headings():
    for page in PAGES:
        for file, section in re.findall(r"\]\(([\w/.]*)#([^)]+)", page.read_text(encoding="utf-8")):
            text = (page.parent / (file or page.name)).read_text(encoding="utf-8")
            headings = re.findall(r"^#+ (.*)", text.lower(), re.M)
            anchors = {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}
            assert section in anchors, (page.name, file, section)


def test_the_readme_has_the_test_command_that_ci_runs():
    (command,) = re.findall(r"^.*&& pytest.*", PAGES[0].read_text(encoding="utf-8"), re.M)
    assert f"\n{command} ||" in (ROOT / ".ci" / "run").read_text(encoding="utf-8")


def test_nothing_is_installed_by_the_name_of_the_package():
    """It is not on PyPI."""
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        assert not re.search(r"pip\s+install\s+\W?fast.reconf", text), page.name


def test_every_public_name_is_in_the_manual():
    words = set(re.findall(r"\w+", "".join(page.read_text(encoding="utf-8") for page in PAGES)))
    names = {*fr.__all__, *fr.metrics.__all__, *fr.plots.__all__}
    for kind in filter(inspect.isclass, (getattr(fr, name) for name in fr.__all__)):
        names |= set(vars(kind))
    assert {name for name in names if not name.startswith("_")} <= words
