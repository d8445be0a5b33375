"""Describes the installed package's public interface as plain data.

To pin a release, install it and run `python -m tests.release.interface > interface.json`.
"""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import tempfile
import warnings
from pathlib import Path
from unittest import mock

import fast_reconf as fr
from fast_reconf._cli import main

CONSTRUCTED_BY_USERS = (fr.LocalSearch, fr.Exhaustive, fr.Exact, fr.Mobpso, fr.Ga)


def parameters(function):
    """Each as [name, kind, default], where a default is given by its repr."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def public_names():
    """Each dotted name, with its parameters if it is called, or its bases if it is a class."""
    found = {}
    for prefix, module in (("", fr), ("metrics.", fr.metrics), ("plots.", fr.plots)):
        for name in module.__all__:
            value = getattr(module, name)
            found[prefix + name] = {}
            if inspect.isfunction(value) or value in CONSTRUCTED_BY_USERS:
                found[prefix + name]["parameters"] = parameters(value)
            if inspect.isclass(value):
                found[name]["bases"] = [b.__name__ for b in value.__mro__[1:] if is_public(b)]
                found |= {f"{name}.{member}": facts for member, facts in members(value).items()}
    return found


def is_public(kind):
    return kind.__name__ in fr.__all__ or not kind.__module__.startswith("fast_reconf")


def members(kind):
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    found = {field.name: {} for field in fields if not field.name.startswith("_")}
    for name, value in inspect.getmembers(kind):
        if not name.startswith("_") and not hasattr(BaseException, name):
            is_method = inspect.isfunction(value) or inspect.ismethod(value)
            ours = is_method and value.__module__.startswith("fast_reconf")
            found[name] = {"parameters": parameters(value)} if ours else {}
    return found


def command_options():
    """For each command, its positional arguments in order and its flags."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = SystemExit
        with contextlib.suppress(SystemExit):
            main([])
    parser = parse.call_args.args[0]
    (commands,) = (action.choices for action in parser._actions if action.choices)
    return {
        name: {
            "positional": [a.metavar for a in each._actions if not a.option_strings and a.metavar],
            "flags": {flag: a.nargs != 0 for a in each._actions for flag in a.option_strings},
        }
        for name, each in {"": parser, **commands}.items()
    }


def key_paths(value, path=""):
    if isinstance(value, dict):
        inner = (key_paths(item, f"{path}.{key}") for key, item in value.items())
        return {path}.union(*inner)
    if isinstance(value, list):
        return {path}.union(*(key_paths(item, path + "[]") for item in value if type(item) is dict))
    return {path}


def output_keys():
    """The keys of each JSON document, the headings of each table, and the files written."""
    commands = {
        "run": "run baran33 --method ga --seeds 1 --json --out {0}/run",
        "show": "show {0}/run --point 0 --loss-price 0.1 --json --out {0}/show",
        "contingencies": "contingencies baran33 --out {0}/run/faults.csv",
        "evaluate": "evaluate baran33 --v-min-pu 1.02 --json",
        "compare": "compare baran33 --seeds 2 --out {0}/compare",
        "convert": "convert baran33 {0}/convert",
    }
    found = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        for name, command in commands.items():
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                assert main([word.format(folder) for word in command.split()]) == 0
            if "--json" in command:
                found[f"{name} --json"] = sorted(key_paths(json.loads(printed.getvalue())))
        for file in sorted(Path(folder).glob("*/*")):
            keys = []
            if file.suffix == ".json":
                keys = sorted(key_paths(json.loads(file.read_text())))
            elif file.suffix == ".csv":
                keys = file.read_text().partition("\n")[0].split(",")
            found[file.relative_to(folder).as_posix()] = keys
    best = fr.run("baran33").best()
    found["Front.to_dataframe"] = list(fr.run("baran33").front.to_dataframe())
    found["State.bus_dataframe"] = list(best.bus_dataframe())
    found["State.branch_dataframe"] = list(best.branch_dataframe())
    found["SwitchingPlan.to_dataframe"] = list(best.switching_plan().to_dataframe())
    found["Contingencies.to_dataframe"] = list(best.contingencies().to_dataframe())
    return found


if __name__ == "__main__":
    warnings.simplefilter("ignore", fr.NetworkNotice)
    parts = {"names": public_names(), "commands": command_options(), "keys": output_keys()}
    blocks = (
        f'"{title}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(facts)}" for key, facts in part.items())
        + "\n}"
        for title, part in parts.items()
    )
    print("{\n" + ",\n".join(blocks) + "\n}")
