"""A stored front whose values the model has since corrected."""

from __future__ import annotations

import dataclasses

import numpy as np

from .model import Model
from .notices import Finding
from .objectives import RELIABILITY
from .records import Points
from .request import Outcome


def up_to_date(model: Model, outcome: Outcome) -> Outcome:
    """Else its points would be compared with an operated state of another model. None is lost."""
    names, front = outcome.request.goal.objectives, outcome.front
    edges = np.array(model.core.edge_of)
    has_units = (np.bincount(edges[edges >= 0], minlength=1) > 1).any()
    if outcome.version != "0.1.0" or not has_units or {*RELIABILITY, "cost"}.isdisjoint(names):
        return outcome
    values = model.measure(model.points.with_open(front.opened), names, None).values
    if np.allclose(values, front.values, rtol=1e-6, atol=0):
        return outcome
    points = Points(values, front.opened, front.thinned).take(np.lexsort(values.T[::-1]))
    notices = (*outcome.notices, Finding.REVALUED())
    return dataclasses.replace(outcome, front=points, notices=notices, proven=False, gap=None)
