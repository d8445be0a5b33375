"""A pandapower net as plain lists, whether it comes from the object or from its JSON file."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ...._base.errors import InputError, Problem
from ..records import Record, identifier
from .times import decoded_times

_VALUES = ("f_hz", "user_pf_options", "version", "format_version")


@dataclass
class Frame:
    index: list[Any]
    columns: dict[str, list[Any]]


@dataclass
class Net:
    frames: dict[str, Frame]
    profiles: dict[str, Frame]
    values: Mapping[str, Any]  # f_hz, user_pf_options and the like
    problems: list[Problem] = field(default_factory=list)
    _records: dict[str, dict[str, Record]] = field(default_factory=dict)

    @property
    def options(self) -> Mapping[str, Any]:
        options = self.values.get("user_pf_options")
        return options if isinstance(options, Mapping) else {}

    def records(self, table: str) -> dict[str, Record]:
        """A table's rows by their index as text, named like `line:12`."""
        if table not in self._records:
            rows = self._records[table] = {}
            frame = self.frames.get(table, Frame([], {}))
            for label, *cells in zip(frame.index, *frame.columns.values(), strict=True):
                key = identifier(label) or str(label)
                row = dict(zip(frame.columns, cells, strict=True))
                record = Record(f"{table}:{key}", row, self.problems)
                if rows.setdefault(key, record) is not record:
                    record.refuse("the index is used twice in its table")
        return self._records[table]

    def in_service(self, table: str) -> list[Record]:
        return [record for record in self.records(table).values() if is_in_service(record)]

    def characteristic(self, record: Record, table: str, position: str) -> Record:
        """The row of a characteristic table for the tap or step at which an element stands."""
        wanted = record.number("id_characteristic_table"), record.number(position)
        for row in self.records(table).values():
            if (row.cells.get("id_characteristic"), row.cells.get("step")) == wanted:
                return row
        if record.sound:
            record.refuse(f"net.{table} has no row for its characteristic at step {wanted[1]:g}")
        return Record(record.name, {}, [])


def is_in_service(record: Record) -> bool:
    return "in_service" not in record.cells or record.flag("in_service")


def from_object(net: Any, *, profiles: bool = False) -> Net:
    if not isinstance(net, Mapping) or not _is_data_frame(net.get("bus")):
        raise InputError(f"expected a pandapower net, but got {type(net).__name__}")
    shapes = net.get("profiles")
    return Net(
        frames={k: _copied(v) for k, v in net.items() if _is_data_frame(v) and is_input(k)},
        profiles={k: _copied(v) for k, v in shapes.items() if _is_data_frame(v)}
        if profiles and isinstance(shapes, Mapping)
        else {},
        values=net,
    )


def from_json(text: str, name: str, *, profiles: bool) -> Net:
    """Decode the tables only.

    pandapower's own reader imports the modules that a file names and builds their objects.
    """
    try:
        content = _unwrapped(json.loads(text))
        if not isinstance(content, dict) or not _is_encoded_frame(content.get("bus")):
            raise ValueError("it has no bus table")
        shapes = content.get("profiles")
        values = {key: _unwrapped(content.get(key)) for key in _VALUES}
        if isinstance(options := values["user_pf_options"], dict):
            values["user_pf_options"] = {key: _unwrapped(cell) for key, cell in options.items()}
        return Net(
            frames=_decoded_frames(content),
            profiles=_decoded_profiles(shapes) if profiles and isinstance(shapes, dict) else {},
            values=values,
        )
    except InputError:
        raise
    except (ValueError, OverflowError, RecursionError) as error:
        cause = f"not a net as pandapower.to_json writes it: {error}"
        raise InputError(Problem(cause, file=name)) from None


def is_input(table: object) -> bool:
    return isinstance(table, str) and not table.startswith(("_", "res_", "std_types"))


def _is_data_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "iloc")


def _copied(frame: Any) -> Frame:
    if not len(frame):
        return Frame([], {})
    # pandas has several kinds of missing value; None stands for them all.
    columns = {
        str(name): column.to_numpy(dtype=object, na_value=None, copy=True).tolist()
        for name, column in frame.items()
    }
    return Frame(frame.index.tolist(), columns)


def _unwrapped(value: Any) -> Any:
    """The payload of an object saved with its class, such as the net or a numpy number."""
    if not isinstance(value, dict) or "_object" not in value:
        return value
    payload = value["_object"]
    return json.loads(payload) if isinstance(payload, str) else payload


def _is_encoded_frame(value: object) -> bool:
    return isinstance(value, dict) and value.get("_class") in ("DataFrame", "GeoDataFrame")


def _decoded_frames(content: dict[str, Any]) -> dict[str, Frame]:
    return {
        table: _decoded(table, value)
        for table, value in content.items()
        if _is_encoded_frame(value) and is_input(table)
    }


def _decoded_profiles(content: dict[str, Any]) -> dict[str, Frame]:
    frames = _decoded_frames(content)
    for table, frame in frames.items():
        dtypes = content[table].get("dtype")
        if "time" in frame.columns and isinstance(dtypes, dict):
            frame.columns["time"] = decoded_times(frame.columns["time"], str(dtypes.get("time")))
    return frames


def _decoded(table: str, encoded: dict[str, Any]) -> Frame:
    match _unwrapped(encoded):
        case {"columns": list(names), "index": list(index), "data": list(rows)}:
            widths = [len(row) if isinstance(row, list) else None for row in rows]
            if widths == [len(names)] * len(index):
                return Frame(index, {str(n): [row[k] for row in rows] for k, n in enumerate(names)})
        case dict(columns) if all(isinstance(cells, dict) for cells in columns.values()):
            # Tables with several index levels are saved column by column.
            labels = list(next(iter(columns.values()), ()))
            if all(list(cells) == labels for cells in columns.values()):
                return Frame(labels, {n: list(cells.values()) for n, cells in columns.items()})
        case {"type": "FeatureCollection"} if table.endswith("_geodata"):
            return Frame([], {})
    raise ValueError(f"table {table} is damaged")
