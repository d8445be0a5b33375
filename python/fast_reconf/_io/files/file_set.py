"""Replacing several files in a folder as one change.

No system renames several files at once, and the folder itself cannot be swapped, since it may hold
other files or be a working directory. So the earlier files are first kept in a backup folder, which
appears and disappears by a single rename. While it exists, readers use it instead.
"""

from __future__ import annotations

import contextlib
import os
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path

from .atomic import atomic_write, scratch_beside, sync_folder

BACKUP = ".before-save"


@contextlib.contextmanager
def replacing_files(folder: Path, belongs: Callable[[Path], bool]) -> Iterator[Path]:
    """A folder to fill, whose files then replace all those in `folder` that `belongs` picks."""
    folder.mkdir(parents=True, exist_ok=True)
    scratch = scratch_beside(folder / "save")
    new, backup = scratch / "new", folder / BACKUP
    try:
        new.mkdir(parents=True)
        yield new
        if not backup.is_dir():  # else a save was cut short, and that is still the last whole set
            _copy(_members(folder, belongs), scratch / "old").rename(backup)
            sync_folder(folder)
        try:
            _install(new, folder, belongs)
        except BaseException:
            with contextlib.suppress(OSError):  # failing that, the backup stays in force
                _install(_copy(_members(backup, belongs), scratch / "undo"), folder, belongs)
                backup.rename(scratch / "done")
            raise
        backup.rename(scratch / "done")
        sync_folder(folder)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _members(folder: Path, belongs: Callable[[Path], bool]) -> list[Path]:
    return sorted(entry for entry in folder.iterdir() if belongs(entry) and entry.is_file())


def _copy(files: list[Path], target: Path) -> Path:
    target.mkdir()
    for file in files:
        try:
            os.link(
                file.resolve(), target / file.name
            )  # takes no space, on a disk that may be full
        except OSError:
            with file.open("rb") as source, atomic_write(target / file.name) as copy:
                shutil.copyfileobj(source, copy)
    sync_folder(target)
    return target


def _install(source: Path, folder: Path, belongs: Callable[[Path], bool]) -> None:
    names = sorted(file.name for file in source.iterdir())
    for stale in _members(folder, belongs):
        if stale.name not in names:
            stale.unlink()
    for name in names:
        with contextlib.suppress(OSError):  # no earlier file, or no permissions on this disk
            shutil.copymode(folder / name, source / name)
        (source / name).replace(folder / name)
    sync_folder(folder)
