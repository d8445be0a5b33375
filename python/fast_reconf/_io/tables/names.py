"""Columns of identifiers: those that name elements, and those that refer to them."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ..._base.identifiers import identifier, positions_by_name
from ..._base.text import listing
from ..._model.data import Indices
from . import schema
from .cells import shown
from .columns import BAD, EMPTY, Columns
from .notices import TableNotice

# Three zeros are left alone: 1.000 may be a thousand.
_WHOLE = re.compile(r"(0|-?[1-9][0-9]*)[.,]00?")
_DECIMAL = re.compile(r"-?[0-9]+[.,][0-9]+")
_PADDED = re.compile(r"0[0-9]+|[0-9]+\.[0-9]*0")


def element_ids(columns: Columns, noun: str, *, required: bool) -> tuple[str, ...]:
    """The identifiers in the column `noun`, which from now on name the table's rows in messages."""
    ids = _without_added_decimals(columns, noun, columns.names(noun, required=required))
    if not required and not all(ids):
        ids = [name or str(row) for row, name in enumerate(ids, start=1)]
    columns.element = lambda row: f"{noun} {ids[row]}" if ids[row] else None
    if len(set(ids)) < len(ids):
        first: dict[str, int] = {}
        for row, name in enumerate(ids):
            if name and first.setdefault(name, row) != row:
                earlier = columns.row_number(first[name])
                columns.report(row, noun, f"duplicate identifier, already used in row {earlier}")
    return tuple(ids)


def _without_added_decimals(columns: Columns, noun: str, ids: list[str]) -> list[str]:
    """Turn 7.0 back into 7, unless the decimals tell elements apart (1.0, 1.1, 1.2)."""
    dotted = [name for name in ids if ("." in name or "," in name) and _DECIMAL.fullmatch(name)]
    if not dotted or not all(map(_WHOLE.fullmatch, dotted)):
        return ids
    whole = list(map(_whole, ids))
    if len(set(whole)) < len(set(ids)):
        return ids
    columns.notice(
        TableNotice.WHOLE_IDENTIFIERS(
            file=columns.file, column=noun, cell=dotted[0], read_as=_whole(dotted[0])
        )
    )
    return whole


def _whole(name: str) -> str:
    match = _WHOLE.fullmatch(name)
    return match[1] if match else name


def respelled(name: str) -> str:
    """A name without the changes that saving a file can make: 7.0 for 7, or odd spaces."""
    return " ".join(_whole(name).split())


class Lookup:
    """Finds elements by name: exactly, or else if just one has the same `key`."""

    def __init__(self, ids: Iterable[str], key: Callable[[str], str] = respelled) -> None:
        self._exact = {name: position for position, name in enumerate(ids)}
        self._exact[""] = EMPTY
        self._key = key

    def positions(
        self, columns: Columns, column: str, names: list[str], unknown: Callable[[str], str] | None
    ) -> Indices:
        """Where each of `names` is. A name not found is BAD, and reported unless told not to."""
        found = [self._exact.get(name, BAD) for name in names]
        if BAD in found:
            for row, name in enumerate(names):
                if found[row] == BAD:
                    found[row] = self._by_key.get(self._key(name), BAD)
                if found[row] == BAD and unknown:
                    columns.report(row, column, unknown(name))
        return np.array(found, dtype=np.int32)

    def similar(self, name: str) -> str:
        """A remark about a name that differs from `name` only in case, spaces or leading zeros."""
        match = self._by_likeness.get(likeness(name))
        return f" (did you mean {shown(match)}?)" if match else ""

    @functools.cached_property
    def _by_key(self) -> dict[str, int]:
        found: dict[str, int] = {}
        for name, position in self._exact.items():
            key = self._key(name)
            found[key] = BAD if key in found or not name else position
        return found

    @functools.cached_property
    def _by_likeness(self) -> dict[str, str]:
        return {likeness(name): name for name in self._exact}


def likeness(name: str) -> str:
    """The same for names that differ only in case, spaces or leading zeros."""
    return "".join(name.casefold().split()).lstrip("0")


class BusLookup(Lookup):
    """Finds the buses that branches and loads name."""

    def __init__(self, ids: tuple[str, ...], names: tuple[str, ...]) -> None:
        super().__init__(ids)
        self._named = positions_by_name(names)
        self._exact = {n: at[0] for n, at in self._named.items() if len(at) == 1} | self._exact
        # Without any identifiers, every reference would only repeat that one problem.
        self._usable = any(ids)
        self._ids = ids

    def column(self, columns: Columns, column: str, names: list[str]) -> Indices:
        """The buses of a column; negative where a problem has been reported."""
        cells = columns.cells.get(column, [])
        if (isinstance(cells, np.ndarray) or set(map(type, cells)) - {str}) and self._same_number:
            for row, name in enumerate(names):
                if name in self._same_number and not isinstance(cells[row], str):
                    twins = " or ".join(self._same_number[name][:5])
                    columns.report(
                        row, column, f"the number {name} may be bus {twins}; give it as text"
                    )
        return self.positions(columns, column, names, self._unknown if self._usable else None)

    @functools.cached_property
    def _same_number(self) -> dict[str, list[str]]:
        """Buses such as 1.1 and 1.10, or 7 and 007, by the number that all of them turn into."""
        groups: dict[str, list[str]] = {}
        for name in dict.fromkeys(filter(_PADDED.fullmatch, self._ids)):
            number = identifier(float(name))
            groups.setdefault(number, [number]).append(name)
        return {number: names for number, names in groups.items() if number in self._exact}

    def _unknown(self, name: str) -> str:
        if twins := [self._ids[k] for k in self._named.get(name, ())]:
            return f"buses {listing(twins)} share the name {shown(name)}; give an identifier"
        return f"unknown bus {shown(name)}{self.similar(name)}"


class ProfileLookup(Lookup):
    """Profile names are headings, so their case does not matter unless it tells two apart.

    `headings` are those of the table of profiles, also of its columns that hold no profile. They
    are None if that table could not be read.
    """

    _MOST_ADVISED = 20  # a spelling match takes time in proportion to the number of profiles

    def __init__(self, names: tuple[str, ...], headings: Sequence[str] | None) -> None:
        super().__init__(names, key=_as_heading)
        self.names = names
        self._headings = set(headings or ())
        self._advised = 0
        self._unknown = None if headings is None else functools.cache(self._explain)

    def column(self, columns: Columns, column: str) -> Indices:
        return self.positions(columns, column, columns.names(column), self._unknown)

    def _explain(self, name: str) -> str:
        if name in self._headings:
            return f"the column {shown(name)} of the profiles holds no number"
        self._advised += 1
        advice = (
            schema.did_you_mean(name, self.names) if self._advised <= self._MOST_ADVISED else ""
        )
        known = f"the profiles are {listing(self.names)}" if self.names else "there are no profiles"
        return f"unknown profile {shown(name)}{advice or '; ' + known}"


def _as_heading(name: str) -> str:
    return " ".join(respelled(name).casefold().replace("_", " ").split())
