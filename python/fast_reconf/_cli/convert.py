"""Write any input, or an example, as tables to edit."""

from __future__ import annotations

import argparse
import itertools
import shutil
from pathlib import Path

from .._io.files.file_set import replacing_files
from .._io.files.table_names import kind_named
from .._io.read import EXAMPLES_FOLDER, is_example, read_source
from .._io.tables.export import to_columns
from .._io.tables.validate import validate
from .._objects.network import Network, model_of
from .options import network_from
from .output import tell


def add_options(parser: argparse.ArgumentParser) -> None:
    help_text = "a folder for CSV files, or an .xlsx workbook; earlier tables there are backed up"
    parser.add_argument("out", type=Path, metavar="OUT", help=help_text)


def main(options: argparse.Namespace) -> None:
    network = network_from(options)
    if backup := _back_up(options.out.resolve()):
        tell(f"copied the earlier tables to {backup}")
    if _is_plain_template(network, options):
        with replacing_files(
            options.out, lambda entry: bool(kind_named(entry.name, ".csv"))
        ) as new:
            for file in (EXAMPLES_FOLDER / "template").iterdir():
                shutil.copyfile(file, new / file.name)
    else:
        network.save(options.out)
    tell(f"wrote {options.out}")


def _is_plain_template(network: Network, options: argparse.Namespace) -> bool:
    """Its own files have only the columns that are worth editing, so those are copied."""
    if options.source != "template" or not is_example("template") or options.out.suffix:
        return False
    plain = validate(read_source("template", profiles=True, free=()))
    return to_columns(plain) == to_columns(model_of(network).data)


def _back_up(out: Path) -> Path | None:
    """Tables are written to be edited, so those that are about to be replaced may hold work."""
    workbook = out.is_file() and out.suffix.lower() == ".xlsx"
    tables = [file for file in out.glob("*.[cC][sS][vV]") if file.is_file()]
    if not workbook and not tables:
        return None
    names = (out.with_stem(f"{out.stem}-backup-{number}") for number in itertools.count(1))
    backup = next(name for name in names if not name.exists())
    if workbook:
        shutil.copy2(out, backup)
    else:
        backup.mkdir()
        for file in tables:
            shutil.copy2(file, backup)
    return backup
