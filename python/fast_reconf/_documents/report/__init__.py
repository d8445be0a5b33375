"""A result in depth, for a page on which any point of the front can be picked."""

from __future__ import annotations

from collections.abc import Iterator

from ..._base.document import Document, Facts, Note, Part, Section
from ..._base.text import joined
from ..._model.no_worse import is_relaxed
from ..._model.topology import topology_causes
from ..._model.violations import in_full
from ..._objects.result import Result, Weights, outcome_of
from ..advice import Advice
from ..faults import limits_caveat
from ..run import about_run
from .assumptions import assumptions, shortcuts
from .details import details_of
from .explorer import explorer
from .gains import cards, nearer_limit
from .reproduce import reproduce
from .review import review_report


def report_document(result: Result, weights: Weights | None, point: int | None) -> Document:
    advice = Advice(result, weights, point)
    if outcome_of(result).request.is_review:
        return review_report(advice)
    details = details_of(result.front, advice.found.point, advice.point)
    shown, priced = details[advice.point], advice.settings.priced
    side = nearer_limit(advice.model, shown.flow)
    summary: list[Part] = [
        Facts(cards(advice, shown, side), prominent=True),
        Note(advice.going_radial(), lead=advice.money() if priced else ""),
        Note(joined(*_explanations(advice), "" if priced else advice.money()), "quiet"),
        Note(limits_caveat(advice.model), "quiet"),
    ]
    sections = [
        Section(summary, advice.title(), "summary"),
        Section([explorer(advice, details, side)]),
        assumptions(result),
        reproduce(advice),
    ]
    return about_run(advice, sections, [*_warnings(advice)], shortcuts(result, details), details)


def _warnings(advice: Advice) -> Iterator[Note]:
    model = advice.model
    if advice.result.interrupted:
        yield Note("This is the front found until then.", lead="The search was interrupted.")
    if model.operated_fault:
        causes = "; ".join(topology_causes(model.data, model.operated_fault))
        text = f"so there are no gains to show beside it: {causes}."
        yield Note(text, lead="The operated state is not radial,")
    elif advice.baseline and not advice.baseline.feasible:
        text = "" if is_relaxed(model) else "Every point of the front keeps them."
        broken = in_full(model, advice.baseline.violations, 3)
        yield Note(text, items=broken, lead="The operated state breaks limits.")


def _explanations(advice: Advice) -> Iterator[str]:
    yield (
        "ENS is the energy that faults keep from customers in a mean year; within limits, it "
        "counts only the back-feed that ties can really carry."
    )
    if advice.model.customers.any():
        yield "SAIDI and SAIFI are the mean customer's hours without supply and interruptions."
    if why := advice.why():
        yield "Along the front, a gain in one objective costs in another,"
        yield f"so one point is put forward. {why}"
