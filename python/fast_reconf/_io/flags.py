"""The ways in which people and spreadsheets write yes and no."""

from __future__ import annotations

# Spreadsheets save TRUE and FALSE in the language of their menus.
_YES = "1 true t yes y on wahr vrai verdadero vero waar sant ja oui"
_NO = "0 false f no n off falsch faux falso onwaar falskt nein nej nee non"

YES_NO = dict.fromkeys(_YES.split(), 1) | dict.fromkeys(_NO.split(), 0)

# For a switch, NO is also short for normally open; it means open either way.
CLOSED_OPEN = YES_NO | {"closed": 1, "close": 1, "nc": 1, "open": 0, "opened": 0}
