"""MATPOWER's names for the columns of its tables, in the order of the columns."""

from __future__ import annotations

BUS = (
    *("BUS_I", "BUS_TYPE", "PD", "QD", "GS", "BS", "BUS_AREA", "VM", "VA", "BASE_KV", "ZONE"),
    *("VMAX", "VMIN", "LAM_P", "LAM_Q", "MU_VMAX", "MU_VMIN"),
)
BRANCH = (
    *("F_BUS", "T_BUS", "BR_R", "BR_X", "BR_B", "RATE_A", "RATE_B", "RATE_C", "TAP", "SHIFT"),
    *("BR_STATUS", "ANGMIN", "ANGMAX", "PF", "QF", "PT", "QT", "MU_SF", "MU_ST"),
    *("MU_ANGMIN", "MU_ANGMAX"),
)
BRANCH_INPUT = BRANCH[:13]  # the others hold results
GEN = (
    *("GEN_BUS", "PG", "QG", "QMAX", "QMIN", "VG", "MBASE", "GEN_STATUS", "PMAX", "PMIN"),
    *("PC1", "PC2", "QC1MIN", "QC1MAX", "QC2MIN", "QC2MAX", "RAMP_AGC", "RAMP_10", "RAMP_30"),
    *("RAMP_Q", "APF", "MU_PMAX", "MU_PMIN", "MU_QMAX", "MU_QMIN"),
)
_COST = ("MODEL", "STARTUP", "SHUTDOWN", "NCOST", "COST")
_BUS_TYPES = ("PQ", "PV", "REF", "NONE")
_COST_MODELS = ("PW_LINEAR", "POLYNOMIAL")

CONSTANTS = {
    name: number
    for names in (BUS, BRANCH, GEN, _COST, _BUS_TYPES, _COST_MODELS)
    for number, name in enumerate(names, start=1)
}

# What each function returns. Two of them do not follow the order of the columns.
INDEX_FUNCTIONS = {
    "idx_bus": (*_BUS_TYPES, *BUS),
    "idx_brch": (*BRANCH[:11], *BRANCH[13:19], *BRANCH[11:13], *BRANCH[19:]),
    "idx_gen": (*GEN[:10], *GEN[21:], *GEN[10:21]),
    "idx_cost": (*_COST_MODELS, *_COST),
}
