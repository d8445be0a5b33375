"""power-grid-model's tap changers, and their regulators."""

from __future__ import annotations

from ..controllers import check_changer, first_fault, trial
from ..draft import FROM, TO, Controller, Draft, Regulation, TapChanger
from ..records import Record, identifier
from .dataset import Components

_TWO_NODES, _THREE_NODES = ("from_node", "to_node"), ("node_1", "node_2", "node_3")
_COLUMNS = {"tap_step": "tap_size", "tap_position": "tap_pos", "tap_neutral": "tap_nom"}
_IMPEDANCES = [name + pair for name in ("uk", "pk") for pair in ("", "_12", "_13", "_23")]


def add_regulators(data: Components, draft: Draft) -> None:
    transformers = data["transformer"] | data["three_winding_transformer"]
    for regulator in map(trial, data["transformer_tap_regulator"].values()):
        if regulator.cells.get("status") == 0:
            continue
        if key := regulator.reference("regulated_object", transformers, "transformer"):
            draft.controllers.append(_controller(regulator, trial(transformers[key]), draft))
        else:
            draft.controllers.append(Controller(regulator.name, (), fault=first_fault(regulator)))
    for trafo in map(trial, transformers.values() if draft.controllers else ()):
        branch, changer = _changer(trafo)
        if trafo.sound:
            draft.changers[branch] = changer


def _controller(regulator: Record, trafo: Record, draft: Draft) -> Controller:
    side = _side(regulator, "control_side", trafo)
    node = identifier(trafo.cells.get(_nodes(trafo)[side])) or ""
    volts = 1e3 * draft.buses[node].kv if node in draft.buses else 1.0
    regulation = Regulation(
        node,
        regulator.number("u_set") / volts,
        regulator.positive("u_band") / volts,
        complex(*(regulator.number_or(f"line_drop_compensation_{part}", 0) for part in "rx")),
    )
    path = _changer(trafo)[0], _branch(trafo, side)
    return Controller(regulator.name, path, regulation, first_fault(regulator, trafo))


def _changer(trafo: Record) -> tuple[str, TapChanger]:
    """The tapped branch and its changer, which hold if `trafo` stays sound."""
    side = _side(trafo, "tap_side", trafo)
    first, last = trafo.number("tap_min"), trafo.number("tap_max")
    low, high = sorted((first, last))  # the voltage rises towards tap_max, even if that is lower
    neutral = trafo.number_or("tap_nom", 0)
    changer = TapChanger(
        step=trafo.number("tap_size")
        / trafo.positive(f"u{side + 1}")
        * (1 if last > first else -1),
        position=min(max(trafo.number_or("tap_pos", neutral), low), high),
        neutral=neutral,
        low=low,
        high=high,
        side=TO if side and _nodes(trafo) == _TWO_NODES else FROM,
    )
    check_changer(trafo, changer, _COLUMNS)
    for name in _IMPEDANCES:
        for column in (f"{name}_min", f"{name}_max"):
            if trafo.has(column) and trafo.cells[column] != trafo.cells.get(name):
                cause = "is set, but moving a tap that changes the impedance is not modelled"
                trafo.refuse(cause, column)
    return _branch(trafo, side), changer


def _nodes(trafo: Record) -> tuple[str, ...]:
    return _THREE_NODES if trafo.name.startswith("three_winding") else _TWO_NODES


def _side(record: Record, column: str, trafo: Record) -> int:
    side, count = record.number(column), len(_nodes(trafo))
    if side in range(count):
        return int(side)
    record.refuse(f"must be from 0 to {count - 1}", column)
    return 0


def _branch(trafo: Record, side: int) -> str:
    """The branch that stands for a transformer, or for its winding on this side."""
    key = str(identifier(trafo.cells["id"]))
    return key if _nodes(trafo) == _TWO_NODES else f"{key}:{side + 1}"
