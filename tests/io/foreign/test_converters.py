"""The manual's lines for CIM and Vision, run on synthetic samples of one open ring."""

import re
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import fast_reconf as fr

MANUAL = Path(__file__).parents[3] / "docs" / "formats.md"
CIM = "http://iec.ch/TC57/2013/CIM-schema-cim16#"
LINES = [(1, 2), (2, 3), (3, 4), (4, 1)]  # at 10 kV, each of 0.5 + j0.3 ohms; the last is open
LOADS = {2: 1.0, 3: 0.5, 4: 0.8}  # MW, each with 0.2 Mvar


def result_of(word):
    blocks = re.findall(r"^```py\n(.*?)^```", MANUAL.read_text(encoding="utf-8"), re.S | re.M)
    (code,) = (block for block in blocks if word in block)
    exec(code, names := {"fr": fr})
    return names["result"]


def assert_is_the_ring(result):
    rows = [(a, b, 0.5, 0.3, LOADS.get(b), 0.2 * (b in LOADS)) for a, b in LINES]
    table = pd.DataFrame(rows, columns=["From", "To", "R", "X", "P (MW)", "Q"])
    typed = fr.run(fr.load(table, kv=10))
    assert result.baseline.losses_kwh == pytest.approx(typed.baseline.losses_kwh, rel=1e-5)
    assert result.front[0].losses_kwh == pytest.approx(typed.front[0].losses_kwh, rel=1e-5)
    assert result.front[0].losses_kwh < result.baseline.losses_kwh / 2


def write_vision(path):
    def appliance(node):
        return {"Node.Number": node, "Subnumber": 1, "Switch state": "in"}

    sheets = {
        "Nodes": [{"Number": k, "Unom": 10, "Simultaneity": 1} for k in (1, 2, 3, 4)],
        "Cables": [
            {"Number": k, "From.Number": a, "To.Number": b, "From.Switch state": "in"}
            | {"To.Switch state": "off" if b == 1 else "in", "Inom'": 400}
            | {"R": 0.5, "X": 0.3, "C": 0, "R0": 0, "X0": 0, "C0": 0}
            for k, (a, b) in enumerate(LINES)
        ],
        "Sources": [appliance(1) | {"Uref": 1, 'Sk"nom': 1e9, "R/X": 0.1, "Z0/Z1": 1}],
        "Loads": [
            appliance(node) | {"Behaviour": "Constant power", "P": mw, "Q": 0.2}
            for node, mw in LOADS.items()
        ],
    }
    units = {"Unom": "kV", "P": "MW", "Q": "Mvar", 'Sk"nom': "MVA", "R": "Ohm", "X": "Ohm"}
    book = openpyxl.Workbook(write_only=True)
    for title, figures in sheets.items():
        rows = [row | {"ID": "", "Name": title} for row in figures]
        sheet = book.create_sheet(title)
        for row in (rows[0], map(units.get, rows[0]), *(row.values() for row in rows)):
            sheet.append(list(row))
    book.save(path)


def write_cgmes(folder):
    """Equipment and its steady state, in CGMES 2.4.15. A value with # refers to an object."""
    parts = {"EQ": [], "SSH": []}

    def add(kind, name, equipment, state=None):
        for part, key, values in (
            ("EQ", f'ID="{name}"', equipment),
            ("SSH", f'about="#{name}"', state),
        ):
            if values is None:
                continue
            cells = "".join(
                f'<cim:{k} rdf:resource="{v}"/>' if "#" in str(v) else f"<cim:{k}>{v}</cim:{k}>"
                for k, v in (
                    values | {"IdentifiedObject.name": name} if part == "EQ" else values
                ).items()
            )
            parts[part].append(f"<cim:{kind} rdf:{key}>{cells}</cim:{kind}>")

    def connect(name, *nodes):
        for k, node in enumerate(nodes, start=1):
            ends = {
                "Terminal.ConductingEquipment": f"#{name}",
                "Terminal.ConnectivityNode": f"#N{node}",
            }
            add(
                "Terminal",
                f"{name}T{k}",
                ends | {"ACDCTerminal.sequenceNumber": k},
                {"ACDCTerminal.connected": "true"},
            )

    add("BaseVoltage", "BV", {"BaseVoltage.nominalVoltage": 10})
    add("Substation", "S", {})
    add("VoltageLevel", "VL", {"VoltageLevel.BaseVoltage": "#BV", "VoltageLevel.Substation": "#S"})
    for node in (1, 2, 3, 4):
        add("ConnectivityNode", f"N{node}", {"ConnectivityNode.ConnectivityNodeContainer": "#VL"})
    for k, (a, b) in enumerate(LINES):
        line = {
            f"ACLineSegment.{key}": value
            for key, value in {"r": 0.5, "x": 0.3, "bch": 0, "gch": 0}.items()
        }
        add("ACLineSegment", f"L{k}", line | {"Conductor.length": 1})
        add("ConnectivityNode", f"N{b}s", {"ConnectivityNode.ConnectivityNodeContainer": "#VL"})
        add("LoadBreakSwitch", f"Q{k}", {}, {"Switch.open": str(b == 1).lower()})
        connect(f"L{k}", a, f"{b}s")
        connect(f"Q{k}", f"{b}s", b)
    for node, mw in LOADS.items():
        add("EnergyConsumer", f"C{node}", {}, {"EnergyConsumer.p": mw, "EnergyConsumer.q": 0.2})
        connect(f"C{node}", node)
    control = {
        "RegulatingControl.Terminal": "#GT1",
        "RegulatingControl.mode": f"{CIM}RegulatingControlModeKind.voltage",
    }
    add(
        "RegulatingControl",
        "RC",
        control,
        {"RegulatingControl.enabled": "true", "RegulatingControl.targetValue": 10},
    )
    state = {
        f"ExternalNetworkInjection.{k}": v
        for k, v in {"p": 0, "q": 0, "referencePriority": 1}.items()
    }
    add(
        "ExternalNetworkInjection",
        "G",
        {"RegulatingCondEq.RegulatingControl": "#RC"},
        state | {"RegulatingCondEq.controlEnabled": "true"},
    )
    connect("G", 1)
    for part, profile in (("EQ", "EquipmentCore/3/1"), ("SSH", "SteadyStateHypothesis/1/1")):
        (folder / f"grid_{part}.xml").write_text(
            f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:cim="{CIM}" '
            'xmlns:md="http://iec.ch/TC57/61970-552/ModelDescription/1#">'
            f'<md:FullModel rdf:about="urn:uuid:{part}"><md:Model.profile>http://entsoe.eu/CIM/'
            f"{profile}</md:Model.profile></md:FullModel>{''.join(parts[part])}</rdf:RDF>"
        )


def test_vision(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_vision(tmp_path / "grid.xlsx")
    assert_is_the_ring(result_of("Vision"))


def test_cim(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_cgmes(tmp_path)
    assert_is_the_ring(result_of("from_cim"))
