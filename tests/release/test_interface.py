"""A program written against a release keeps working."""

import json
from pathlib import Path

import pytest

from tests.release import interface

DATA = Path(__file__).parents[1] / "data"
RELEASES = [json.loads(file.read_text()) for file in DATA.glob("release_*/interface.json")]


def accepts_old_calls(old, new):
    def positional(parameters):
        return [p for p in parameters if p[1].startswith("POSITIONAL")]

    added = [p for p in new if p not in old]
    return (
        all(p in new for p in old)
        and positional(new)[: len(positional(old))] == positional(old)
        and all(default is not None or kind.startswith("VAR") for _, kind, default in added)
    )


def test_there_is_a_release_to_check():
    assert RELEASES


@pytest.mark.parametrize(
    ("new", "accepted"),
    [
        ([["a", "POSITIONAL_OR_KEYWORD", "1"], ["b", "KEYWORD_ONLY", "2"]], True),
        ([["a", "POSITIONAL_OR_KEYWORD", "1"], ["b", "KEYWORD_ONLY", None]], False),
        ([["b", "POSITIONAL_OR_KEYWORD", "2"], ["a", "POSITIONAL_OR_KEYWORD", "1"]], False),
        ([["a", "POSITIONAL_OR_KEYWORD", "3"]], False),
        ([["a", "KEYWORD_ONLY", "1"]], False),
    ],
)
def test_a_break_in_a_signature_is_seen(new, accepted):
    assert accepts_old_calls([["a", "POSITIONAL_OR_KEYWORD", "1"]], new) == accepted


@pytest.mark.parametrize("release", RELEASES)
def test_names_and_signatures(release):
    now = interface.public_names()
    assert set(release["names"]) <= set(now)
    for name, old in release["names"].items():
        assert set(old.get("bases", ())) <= set(now[name].get("bases", ())), name
        assert ("parameters" in old) == ("parameters" in now[name]), name
        assert accepts_old_calls(old.get("parameters", []), now[name].get("parameters", [])), name


@pytest.mark.parametrize("release", RELEASES)
def test_commands_and_options(release):
    now = interface.command_options()
    for name, old in release["commands"].items():
        assert now[name]["positional"] == old["positional"], name
        assert old["flags"].items() <= now[name]["flags"].items(), name


@pytest.mark.parametrize("release", RELEASES)
def test_files_keys_and_headings(release):
    now = interface.output_keys()
    for name, old in release["keys"].items():
        assert set(old) <= set(now[name]), name
