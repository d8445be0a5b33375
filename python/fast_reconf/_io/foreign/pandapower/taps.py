"""pandapower's tap changers, with its controllers of them and those that SimBench describes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...tables.check_taps import default_band
from ..controllers import check_changer, first_fault, trial
from ..draft import FROM, TO, Controller, Draft, Regulation, TapChanger
from ..notices import ForeignNotice
from ..records import Record, identifier, is_empty
from .controller_objects import CONTINUOUS, tap_controller
from .net import Net
from .wiring import SIDES

_SIDES = {"trafo": ("hv", "lv"), "trafo3w": SIDES}
_COLUMNS = {"tap_step": "tap_step_percent", "tap_position": "tap_pos"}
_NOT_MODELLED = {
    "tap_phase_shifter": "a tap that shifts the phase",
    "tap_step_degree": "a tap that shifts the phase",
    "tap_dependency_table": "a tap that changes the impedance",
    "tap_at_star_point": "a tap at the star point",
}


def add_controllers(net: Net, draft: Draft) -> None:
    not_run, controlled = [], set()
    for row in net.in_service("controller"):
        if (found := tap_controller(row.cells.get("object"))) is None:
            not_run.append(row.name)
            continue
        for settings in _for_each_transformer(row.name, found[1]):
            if trafo := _transformer(net, settings):
                controlled.add(trafo.name)
                _add(draft, settings, trafo, found[0])
            else:
                draft.controllers.append(Controller(row.name, (), fault=first_fault(settings)))
    draft.note(ForeignNotice.CONTROLLERS_NOT_RUN(elements=not_run))

    transformers = [record for table in _SIDES for record in net.records(table).values()]
    for trafo in transformers:
        automatic = trafo.has("autoTap") and trafo.cells["autoTap"] not in (0, "0", "False")
        if automatic and trafo.name not in controlled:
            _add(draft, Record(f"{trafo.name}:autoTap", trafo.cells, []), trial(trafo), None)
    for trafo in map(trial, transformers if draft.controllers else ()):
        changer = _changer(trafo)
        if trafo.sound:
            draft.changers[_branch(trafo, trafo.cells["tap_side"])] = changer


def _for_each_transformer(name: str, attributes: dict[str, Any]) -> Iterator[Record]:
    """One controller may have a list of transformers, and then of any other attribute."""
    cells = {"element": attributes.get("trafotable"), "element_index": attributes.get("tid")}
    cells |= attributes
    count = len(cells["element_index"]) if isinstance(cells["element_index"], list) else 1
    for k in range(count):
        own = {
            key: cell[k % len(cell)] if isinstance(cell, list) and len(cell) in (1, count) else cell
            for key, cell in cells.items()
        }
        yield Record(name, own, [])


def _transformer(net: Net, settings: Record) -> Record | None:
    table = settings.choice("element", _SIDES) or "trafo"
    key = settings.reference("element_index", net.records(table), table)
    return trial(net.records(table)[key]) if key and settings.sound else None


def _add(draft: Draft, settings: Record, trafo: Record, kind: str | None) -> None:
    """`kind` is the controller's class, or None for SimBench's columns."""
    side = _controlled_side(settings, trafo, "side" if kind else "autoTapSide")
    changer, tapped = _changer(trafo, typeless=kind is None), trafo.cells.get("tap_side")
    if kind is None:
        set_pu, band_pu = settings.number("autoTapSetp"), default_band(changer.step)
    elif kind == CONTINUOUS:
        set_pu, band_pu = settings.number("vm_set_pu"), 0.0
    else:
        low, high = settings.number("vm_lower_pu"), settings.number("vm_upper_pu")
        set_pu, band_pu = (low + high) / 2, high - low
        if low >= high:
            settings.refuse(f"is {low:g}, which is not below vm_upper_pu {high:g}", "vm_lower_pu")
    if _is_three_winding(trafo) and tapped not in ("hv", side):
        trafo.refuse(f"is {tapped}; holding the {side} side with that is not modelled", "tap_side")
    bus = identifier(trafo.cells.get(f"{side}_bus")) or ""
    path = _branch(trafo, tapped), _branch(trafo, side)
    fault = first_fault(settings, trafo)
    draft.controllers.append(
        Controller(settings.name, path, Regulation(bus, set_pu, band_pu), fault)
    )
    if trafo.sound:
        draft.changers[path[0]] = changer


def _controlled_side(settings: Record, trafo: Record, column: str) -> str:
    sides = _SIDES[trafo.name.partition(":")[0]]
    if side := settings.choice(column, sides):
        return side
    bus = identifier(settings.cells.get("controlled_bus"))
    return next((s for s in sides if bus and identifier(trafo.cells.get(f"{s}_bus")) == bus), "lv")


def _changer(trafo: Record, *, typeless: bool = False) -> TapChanger:
    """It holds if `trafo` stays sound. A `typeless` one may lack its tap_changer_type."""
    kind = trafo.cells.get("tap_changer_type", "Ratio")
    if is_empty(kind) and not typeless:
        trafo.refuse("is empty, so the tap has no effect; set it to Ratio", "tap_changer_type")
    elif not is_empty(kind) and kind not in ("Ratio", "Symmetrical"):
        trafo.refuse(f"is {kind!s:.20}, but only a Ratio changer is moved", "tap_changer_type")
    for column, feature in _NOT_MODELLED.items():
        if trafo.has(column) and trafo.cells[column]:
            trafo.refuse(f"is set, but moving {feature} is not modelled", column)
    side, sides = trafo.cells.get("tap_side"), _SIDES[trafo.name.partition(":")[0]]
    if side not in sides:
        trafo.refuse(f"must be one of {', '.join(sides)}", "tap_side")
    neutral = trafo.number("tap_neutral")
    changer = TapChanger(
        step=trafo.number("tap_step_percent") / 100,
        position=neutral if is_empty(kind) else trafo.number_or("tap_pos", neutral),
        neutral=neutral,
        low=trafo.number("tap_min"),
        high=trafo.number("tap_max"),
        side=FROM if side == "hv" else TO,
    )
    check_changer(trafo, changer, _COLUMNS)
    return changer


def _is_three_winding(trafo: Record) -> bool:
    return trafo.name.startswith("trafo3w")


def _branch(trafo: Record, side: object) -> str:
    """The branch that stands for a transformer, or for its winding on this side."""
    if not _is_three_winding(trafo):
        return trafo.name
    return f"{trafo.name}:{side if side in SIDES else 'hv'}"
