import functools

import pytest

import fast_reconf as fr
from tests.support import oracles
from tests.support.random_networks import RandomNetwork


def feasible_by_oracle(case, opened):
    return _feasible(case, frozenset(opened))


@functools.cache
def _feasible(case, opened):
    solved = oracles.power_flow(case, opened)
    return solved is not None and oracles.within_limits(case, *solved[1:])


def replay(case, start, target, plan):
    opened = set(start)
    for step in plan:
        assert step.close is None or step.close in opened
        assert step.open not in opened
        opened = (opened - {step.close} | {step.open}) - {None}
        radial = oracles.is_radial(case, opened)
        assert step.feasible == (feasible_by_oracle(case, opened) if radial else None)
        assert radial or None in (step.close, step.open)
    assert opened == set(target)
    operations = sum((step.close is not None) + (step.open is not None) for step in plan)
    assert operations == len(set(start) ^ set(target))


def fewest_failures(case, start, target):
    @functools.cache
    def onwards(opened):
        following = [opened - {a} | {b} for a in opened - target for b in target - opened]
        return min(
            (
                onwards(state) + (not feasible_by_oracle(case, state))
                for state in following
                if oracles.is_radial(case, state)
            ),
            default=0,
        )

    return onwards(start)


def test_plans_replay_and_fail_no_more_steps_than_any_order():
    detours = failing = 0
    for seed in (*range(68), 284, 664):  # in the last two the greedy order fails
        case = RandomNetwork(seed, buses=14, ties=5, steps=1, load=6, rich=False)
        network = case.network()
        start, target = frozenset(network.open_branches), frozenset(case.random_open_branches())
        state = fr.evaluate(network, target)
        plan, hasty = state.switching_plan(), state.switching_plan(effort=1)
        replay(case, start, target, plan)
        replay(case, start, target, hasty)
        failures = sum(not step.feasible for step in plan)
        assert plan.proven
        assert failures == fewest_failures(case, start, target)
        assert plan.feasible == (failures == 0)
        failing += failures > 0
        if sum(not step.feasible for step in hasty) > failures:
            assert not hasty.proven
            detours += 1
    assert detours > 0
    assert 0 < failing < 70


def test_a_state_that_is_not_radial_is_first_made_so():
    for seed in range(30):
        case = RandomNetwork(seed, buses=12, ties=4, steps=1, load=0.5)
        case.scramble_operated_state()
        network, target = case.network(), case.random_open_branches()
        replay(case, network.open_branches, target, fr.evaluate(network, target).switching_plan())


@pytest.mark.parametrize(
    ("second", "supplies", "transformers"), [("s", False, True), ("t", True, True)]
)
def test_steps_name_the_switch_and_flag_what_they_tie(second, supplies, transformers):
    network = fr.Network.from_tables(
        {
            "bus": list("stabc"),
            "kv": [110, 110, 20, 20, 20],
            "source_pu": [1, 1, None, None, None],
        },
        {
            "branch": ["T1", "T2", "ac", "cb"],
            "from_bus": ["s", second, "a", "c"],
            "to_bus": list("abcb"),
            "r_ohm": [1] * 4,
            "x_ohm": [1] * 4,
            "closed": [1, 1, 1, 0],
            "opens_at": [None, None, "to", "both"],
            "from_switch": [None, None, None, "Q7"],
        },
    )
    (step,) = fr.evaluate(network, ["ac"]).switching_plan()
    assert (step.close, step.close_at) == ("cb", "Q7 (bus c) and bus b")
    assert (step.open, step.open_at) == ("ac", "bus c")
    assert (step.ties_supplies, step.ties_transformers) == (supplies, transformers)


def test_a_plan_within_one_supply_ties_nothing_and_says_what_is_not_checked(baran33):
    plan = fr.evaluate(baran33, [7, 9, 14, 32, 37]).switching_plan()
    assert len(plan) == 4
    assert not any(step.ties_supplies or step.ties_transformers for step in plan)
    assert repr(plan).count("Short-circuit levels and protection are not") == 1
    assert len(fr.evaluate(baran33).switching_plan()) == 0
