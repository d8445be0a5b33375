"""What is said of the bundled examples."""

from __future__ import annotations

from .._base.notice import Wording

# Each is the fact `synthetic` of a notice, which figures print by itself as a footnote.
SYNTHETIC_ENS = "It has no published failure data, so its ENS is synthetic."
SYNTHETIC_ADDITIONS = (
    "Its profiles, solar plants, customers, failure data, devices and restoration times are "
    "synthetic."
)
SYNTHETIC_GRID = "template is a synthetic grid, to be edited."


class ExampleNotice(Wording):
    """Where an example comes from, and what in it is made up."""

    EXAMPLE_WITH_PROFILES = "{example} has the impedances and peak loads of {source}. {synthetic}"
    EXAMPLE_AT_PEAK = (
        "{example} has the impedances and peak loads of {source}. The period is one hour at peak "
        "load, so its kWh read as kW. {synthetic}"
    )
    EXAMPLE_TEMPLATE = "{synthetic}"
    EXAMPLE_HIDES_PATH = "This is the bundled {example}; write ./{example} for the one here."
