"""Writing a file so that it is at all times either the old one or the whole new one."""

from __future__ import annotations

import contextlib
import os
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO


@contextlib.contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` once the block ends without an error."""
    target = Path(os.path.realpath(path))  # write through a link, as open() does
    if target.exists() and not target.is_file():
        # Renaming would replace a device or a pipe; for a folder, open() gives the right error.
        with path.open("wb") as stream:
            yield stream
        return
    temporary = scratch_beside(target)
    try:
        with temporary.open("xb") as file:
            with contextlib.suppress(OSError):  # no earlier file, or no permissions on this disk
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    except BaseException as error:
        with contextlib.suppress(OSError):
            temporary.unlink()
        if isinstance(error, OSError) and error.errno and error.filename in (None, str(temporary)):
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise
    sync_folder(target.parent)


def scratch_beside(path: Path) -> Path:
    """An unused hidden name in the same folder, from where a rename to `path` is atomic."""
    return path.parent / f".{path.name[:40]}.{os.urandom(6).hex()}.tmp"


def sync_folder(folder: Path) -> None:
    """Make renames in `folder` outlast a power cut, where the system can."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
