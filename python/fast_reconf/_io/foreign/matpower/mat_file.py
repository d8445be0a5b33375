"""A case that MATLAB or Octave saved as a binary .mat file, read through scipy.

scipy trusts the sizes and type codes in a file, and a damaged one can crash the interpreter. So it
gets a copy that holds only sound real matrices, on their own or as the fields of a struct.
"""

from __future__ import annotations

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...._base.errors import InputError, Problem
from ...._base.extras import require
from ...files.decode import read_bytes
from ...tables import limits
from .script import EXTENSION_FIELDS, REQUIRED_FIELDS, Case

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15  # types of element
_WIDTHS = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}  # of the numeric types
_STRUCT, _NUMERIC, _COMPLEX = 2, range(6, 16), 0x800  # in a matrix's flags

_Element = tuple[int, memoryview]


def read_mat(path: Path) -> Case:
    """The one struct with the tables of a case, or else those tables as variables."""
    scipy_io = require("scipy.io", purpose="Reading a .mat file")
    raw = read_bytes(path)
    order = {b"\x00\x01IM": "<", b"\x01\x00MI": ">"}.get(raw[_HEADER - 4 : _HEADER])
    if order is None:
        cause = "is not a .mat file of version 5 to 7; in MATLAB or Octave, save it with -v7"
        raise InputError(Problem(cause, file=path.name))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            found = scipy_io.loadmat(io.BytesIO(_Copier(order, path.name).file(raw)))
    except InputError:
        raise
    except (ValueError, TypeError, OSError, Warning, struct.error, zlib.error) as error:
        raise InputError(Problem(f"is damaged: {error!s:.200}", file=path.name)) from None
    holders = {"the file itself": {k: v for k, v in found.items() if not k.startswith("__")}}
    for name, value in found.items():
        if fields := getattr(getattr(value, "dtype", None), "names", None):
            holders[name] = {field: value[field].item() for field in fields}
    cases = [name for name, fields in holders.items() if fields.keys() >= set(REQUIRED_FIELDS)]
    if len(cases) != 1:
        cause = (
            f"holds several cases, in {' and '.join(cases)}; save one of them"
            if cases
            else f"not a MATPOWER case: no struct has all of {', '.join(REQUIRED_FIELDS)}"
        )
        raise InputError(Problem(cause, file=path.name))
    return _case(holders[cases[0]])


def _case(fields: dict[str, Any]) -> Case:
    tables = {
        name: np.asarray(value, dtype=float)
        for name, value in fields.items()
        if name in REQUIRED_FIELDS + EXTENSION_FIELDS and not value.dtype.names
    }
    unusable = {name: np.empty((0, 0)) for name in REQUIRED_FIELDS}
    return Case(unusable | tables, [name for name in fields if name not in tables])


class _Copier:
    def __init__(self, order: str, file: str) -> None:
        self._order, self._file = order, file
        self._unpacked = self._cells = 0

    def file(self, raw: bytes) -> bytes:
        parts = [raw[:_HEADER]]
        for kind, body in self._elements(memoryview(raw)[_HEADER:]):
            for inner, matrix in self._inflated(body) if kind == _COMPRESSED else [(kind, body)]:
                if inner == _MATRIX and (copy := self._matrix(matrix, nested=False)):
                    parts.append(self._packed((_MATRIX, memoryview(copy))))
        return b"".join(parts)

    def _inflated(self, body: memoryview) -> Iterator[_Element]:
        data = zlib.decompressobj().decompress(body, limits.MAX_UNPACKED_BYTES + 1 - self._unpacked)
        self._unpacked += len(data)
        limits.check(self._unpacked, limits.MAX_UNPACKED_BYTES, "bytes unpacked", self._file)
        return self._elements(memoryview(data))

    def _elements(self, data: memoryview) -> Iterator[_Element]:
        at = 0
        while at < len(data):
            kind, size = struct.unpack_from(f"{self._order}II", data, at)
            if kind >> 16:  # up to four bytes share a word with their tag
                yield kind & 0xFFFF, data[at + 4 : at + 8][: kind >> 16]
                size = 0
            elif not kind or at + 8 + size > len(data):
                raise ValueError("it ends too soon, or an element has no type")
            else:
                yield kind, data[at + 8 : at + 8 + size]
            padding = 0 if kind == _COMPRESSED else -size % 8
            at += 8 + size + padding

    def _packed(self, *elements: _Element) -> bytes:
        return b"".join(
            struct.pack(f"{self._order}II", kind, len(body)) + body + bytes(-len(body) % 8)
            for kind, body in elements
        )

    def _matrix(self, body: memoryview, *, nested: bool) -> bytes:
        """Nothing unless it is a real matrix of two dimensions, or a single struct."""
        parts = list(self._elements(body))
        if len(parts) < 4 or [(kind, len(x)) for kind, x in parts[:2]] != [(6, 8), (5, 8)]:
            return b""
        flags, _ = struct.unpack(f"{self._order}II", parts[0][1])
        cells = math.prod(shape := struct.unpack(f"{self._order}II", parts[1][1]))
        if flags & 0xFF in _NUMERIC and not flags & _COMPLEX and len(parts) == 4:
            self._cells += cells
            limits.check(max(self._cells, *shape), limits.MAX_CELLS, "cells", self._file)
            if len(parts[3][1]) != cells * _WIDTHS.get(parts[3][0], math.nan):
                raise ValueError("a matrix does not have the size that it states")
            return self._packed(*parts)
        if flags & 0xFF != _STRUCT or cells != 1 or nested or len(parts) < 5:
            return b""
        (width,) = struct.unpack(f"{self._order}I", parts[3][1])
        if (
            not width
            or len(parts[4][1]) != width * len(parts[5:])
            or any(parts[4][1][width - 1 :: width])
        ):
            raise ValueError("a struct does not have the fields that it states")
        fields = [(_MATRIX, memoryview(self._matrix(x, nested=True))) for _, x in parts[5:]]
        return self._packed(*parts[:5], *fields)
