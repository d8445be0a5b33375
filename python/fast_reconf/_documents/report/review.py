"""A review as a page to send on, which needs no scripts and prints on A4."""

from __future__ import annotations

import dataclasses
import re
import sys

from ..._base.document import Document, Note, Part, Section
from ..._base.notice import Notice
from ..._model.data import Settings
from ..._model.model import Model
from ..._objects.state import configuration_of
from .. import review
from ..advice import Advice
from ..network import first_line
from ..sheet import sheet_lines, sheet_table
from .assumptions import assumptions
from .changes import changed_faults, feeders, whole_grid
from .map import network_map
from .reproduce import reproduce_review

_MOST_ROWS = 24
_OPTIONS = (*(field.name for field in dataclasses.fields(Settings)), "search_steps", "max_front")
_NAMES_AN_OPTION = re.compile("|".join(["--[a-z]", *(name for name in _OPTIONS if "_" in name)]))


def review_report(advice: Advice) -> Document:
    result, model, plan = advice.result, advice.model, advice.state.switching_plan()
    lines = sheet_lines(model, plan)
    after = configuration_of(advice.state)
    before = configuration_of(advice.baseline) if advice.baseline and plan else None
    sheet: list[Part] = [
        sheet_table(model, lines, sys.maxsize),
        Note(review.on_the_sheet(plan), "quiet"),
    ]
    each = (
        "An operation is one branch that changes its state. The saving has the switching paid for."
    )
    sections = [
        Section(
            [network_map(before, after, lines)],
            "The grid after switching" if plan else "The grid",
            "map",
        ),
        *([Section(sheet, "Switching sheet", "sheet")] if plan else []),
        feeders(before, after),
        *([changed_faults(before, after)] if before else []),
        whole_grid(before, after),
        Section(
            [review.savings(advice, _MOST_ROWS), Note(each, "quiet")],
            "The saving for each number of operations",
            "savings",
        ),
        assumptions(result),
        reproduce_review(advice),
    ]
    return Document(
        [first_line(result.network)],
        sections,
        list(review.warnings(advice, plan)),
        [_for_readers(model, each) for each in review.notices(advice)],
        f"Review of {result.network.name}",
        review.verdict(advice, plan),
    )


def _for_readers(model: Model, notice: Notice) -> str:
    """With the owner's names, and without its later clauses on options."""
    listed = str(notice.facts.get("elements", ()))
    index, labels = model.branches.index, model.labels.branches

    def named(found: re.Match[str]) -> str:
        return labels[index[found[0]]] if found[0] in index and found[0] in listed else found[0]

    first, *others = re.split(r"(?<=[.;]) ", notice)
    kept = " ".join([first, *(each for each in others if not _NAMES_AN_OPTION.search(each))])
    return re.sub(r"\w+:\w+", named, re.sub(r";$", ".", kept))
