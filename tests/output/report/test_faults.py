import fast_reconf as fr
from tests.support.restoration import five_buses


def test_the_page_shows_the_restoration_of_the_picked_fault_before_and_after(view):
    result = fr.run(five_buses(), objectives="losses")
    page = view(result)
    before = page.locator("#before-restoration")
    assert before.inner_text().startswith("A fault on branch SA: open SA, AB; close CD.")
    assert "Buses that wait: A. More back-feed would take branch SD" in before.inner_text()
    assert page.get_attribute("#before-drawing .waits", "d").count("M") == 1
    assert page.get_attribute("#before-drawing .fault.limited", "d").count("M") == 1
    assert page.locator("#before-drawing .closes").count() == 1
    assert f"{result.baseline.limited_ens_kwh:,.1f}" in page.inner_text("#summary")


def test_a_fault_is_picked_on_both_sides_and_stays_picked(view, baran):
    page = view(baran)
    waiting = [c for c in baran.baseline.contingencies() if c.unreachable_kw + c.limited_kw > 0]
    buttons = page.locator("#before-faults button")
    assert buttons.all_inner_texts() == [case.branch for case in waiting]
    buttons.last.click()
    page.click("#next")
    for side in ("before", "after"):
        text = page.inner_text(f"#{side}-restoration")
        assert text.startswith(f"A fault on branch {waiting[-1].branch}")
