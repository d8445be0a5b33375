"""Checks that a folder of the core includes only itself and those before it. Takes the folder."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ORDER = (
    *("support", "grid", "flow", "flow/balanced", "evaluate", "pareto", "restore"),
    *("state", "drawing"),
    *("search", "search/ranking", "search/weighted", "search/local"),
    *("search/population", "search/exact", "search/proof"),
    *("solve", "plan", "bindings"),
)
INCLUDE = re.compile(r'^\s*#\s*include\s*(["<])(.*?)[">]', re.MULTILINE)


def faults(core: Path) -> Iterator[str]:
    """A message for each include, or folder, that is out of order."""
    files = sorted(core.rglob("*.[ch]pp"))
    if not files:
        yield f"{core}: has no C++ files"
    for file in files:
        folder = file.parent.relative_to(core).as_posix()
        if folder not in ORDER:
            yield f"{file}: its folder has no place in the order"
            continue
        allowed = ORDER[: ORDER.index(folder) + 1]
        for bracket, name in INCLUDE.findall(file.read_text(encoding="utf-8")):
            ours = bracket == '"' or (core / name).is_file()
            if ours and name.rpartition("/")[0] not in allowed:
                yield f"{file}: includes {name}, which is not in its folder or an earlier one"
            if name.startswith(("pybind11", "Python.h")) and folder != "bindings":
                yield f"{file}: includes {name}, which only bindings/ may"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or None)
