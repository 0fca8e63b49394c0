import math
from dataclasses import replace

import pytest

import lorasp
from lorasp import Case, Component, Decision, Location, Need, Pin, Plan, Resource, Result
from lorasp.files.plan_files import load_plan
from lorasp.results.columns import INDENTURE
from lorasp.runtime.running import ignore, never
from lorasp.studies import parallel
from lorasp.studies.comparison import Ending
from lorasp.studies.decisions import runners_up as module
from lorasp.studies.decisions.appraisal import appraise
from lorasp.studies.decisions.item_tables import cheaper_runners_up, runners_up_table
from lorasp.studies.decisions.runners_up import RunnerUp, ending_at, items_to_solve, runners_up
from tests import reference

ANSWERS = reference.CASES.parent / "answers"
AT_SHOP, SCRAPPED = (Ending("repair", "shop"),), (Ending("discard", "shop"),)


def unit(name, discard_cost, **fields):
    """Ten failures a year, each repaired for 100. Its spares cost next to nothing."""
    times = {"repair_days": 30, "purchase_days": 30}
    return Component(id=name, mtbf_hours=876, price=0.001, repair_cost=100, discard_cost=discard_cost, **times | fields)


def shop(*components, **tables):
    return Case(locations=[Location(id="shop", systems=1)], components=components, **tables)


def given(case, method="plan", **actions):
    plan = Plan(
        decisions=tuple(Decision(item, "shop", action) for item, action in actions.items()),
        stock=tuple(lorasp.Stock(item, "shop", 4) for item in actions),
    )
    return Result(case=case, method=method, status="finished", target=0.95, evaluation=lorasp.evaluate(case, plan))


def figures(result, appraisal):
    return {row[0]: row[-2:] for row in runners_up_table(result, appraisal).rows}


@pytest.mark.usefixtures("short_walks")
def test_the_item_whose_estimate_had_the_wrong_sign_costs_what_its_pinned_plan_does(monkeypatch):
    monkeypatch.setattr(parallel, "SECONDS_WORTH_SHARING", math.inf)
    result = lorasp.solve(lorasp.load(ANSWERS / "runner-up.lorasp"))
    pinned_case, plan = lorasp.load(ANSWERS / "runner-up-pinned.lorasp"), load_plan(ANSWERS / "runner-up.plan.json")

    shown = figures(result, appraise(result))

    how, extra = shown["C5"]
    assert (how, extra > 45_000) == ("solved", True)
    assert result.cost.total + extra == pytest.approx(lorasp.evaluate(pinned_case, plan).cost.total, rel=0.01)
    assert all(extra >= 0 for how, extra in shown.values() if how == "estimated")


def test_other_processes_find_the_runners_up_that_this_one_finds(monkeypatch):
    result = lorasp.solve(shop(unit("a", 500), unit("b", 900)))
    alone = figures(result, appraise(result))
    monkeypatch.setattr(parallel, "SECONDS_WORTH_SHARING", 0)

    assert figures(result, appraise(result)) == alone
    assert [how for how, _ in alone.values()] == ["solved", "solved"]


def test_the_weightiest_and_the_doubtful_are_solved_until_the_top_of_the_list_is(monkeypatch):
    truth = {("a", AT_SHOP): 900, ("a", SCRAPPED): 700, ("b", AT_SHOP): 5, ("c", AT_SHOP): 600}
    truth["e", AT_SHOP] = math.inf
    monkeypatch.setattr(module, "_extra_cost", lambda _, task, stop: truth.pop(task))
    estimates = {"a": [500, 800], "b": [400], "c": [300], "d": [200], "e": [-1], "f": []}
    estimates = {item: list(map(RunnerUp, (AT_SHOP, SCRAPPED), extras)) for item, extras in estimates.items()}
    monkeypatch.setattr(module, "SOLVES_PER_ITEM", 3)

    found = runners_up(given(shop(unit("a", 1)), a="repair"), estimates, {}, 2, stop=never, on_progress=ignore)

    assert truth == {}
    assert found == {
        "a": (SCRAPPED, 700, True),
        "b": (AT_SHOP, 5, True),
        "c": (AT_SHOP, 600, True),
        "d": (AT_SHOP, 200, False),
    }


def test_a_small_estimate_that_trades_much_downtime_is_solved_before_one_that_trades_little(monkeypatch):
    monkeypatch.setattr(module, "_extra_cost", lambda _, task, stop: 1_000)
    extras, traded = {"a": 500, "b": 400, "sure": 10, "less": 20, "more": 30}, {"sure": 5, "less": 100, "more": 900}
    estimates = {item: [RunnerUp(AT_SHOP, extra)] for item, extra in extras.items()}

    found = runners_up(given(shop(unit("a", 1)), a="repair"), estimates, traded, 2, stop=never, on_progress=ignore)

    assert [item for item, other in found.items() if other.is_solved] == ["a", "b", "more"]


def test_hours_on_a_full_tester_cost_what_it_takes_another_item_to_leave():
    """The bench has room for one of the two. A year's repairs save 5,000 on the first, and 2,000 on the second."""
    case = shop(
        *(unit("first", 600), unit("second", 300)),
        resources=[Resource(id="bench", cost_per_year=0, hours_per_year=1_000)],
        needs=[Need(component=name, resource="bench", hours=50) for name in ("first", "second")],
        pins=[Pin(location="shop", resource="bench", quantity=1)],
    )
    result = lorasp.solve(case)

    estimated, solved = (appraise(result, solved_items=items).runners_up["second"] for items in (0, 2))

    assert estimated == (AT_SHOP, pytest.approx(5_000 - 2_000, abs=1), False)
    assert solved == (AT_SHOP, pytest.approx(5_000 - 2_000, abs=1), True)


def test_the_hours_that_an_item_leaves_are_worth_what_the_others_make_of_them():
    """The bench has room for one large job or two small ones. A year's repairs save 5,000, and 2,000 on each small."""
    hours = {"large": 80, "small": 40, "other": 40}
    case = shop(
        *(unit("large", 600), unit("small", 300), unit("other", 300)),
        resources=[Resource(id="bench", cost_per_year=0, hours_per_year=1_000, max_units=1)],
        needs=[Need(component=name, resource="bench", hours=each) for name, each in hours.items()],
    )

    estimated = appraise(given(case, large="repair", small="discard", other="discard"), solved_items=0).runners_up

    assert [estimated[name].extra_cost for name in hours] == pytest.approx([5_000 - 2 * 2_000] * 3, abs=1)


def test_the_autopilot_has_the_runner_up_that_why_finds():
    result = lorasp.solve(lorasp.load(ANSWERS.parent / "window" / "heli.lorasp"), no_compare=True)

    estimated = appraise(result, solved_items=0).runners_up["22-10"]
    solved = lorasp.solve(ending_at(result.case, result.plan, "22-10", estimated.endings), no_compare=True)

    assert estimated.endings == (Ending("repair", "Depot"),)
    assert estimated.extra_cost == pytest.approx(solved.cost.total - result.cost.total, abs=20_000)


def test_what_a_saved_run_missed_elsewhere_is_no_saving_of_the_runner_up():
    result = given(shop(unit("missed", 70), unit("b", 110)), "joint", missed="repair", b="repair")

    assert appraise(result).runners_up["b"] == (SCRAPPED, pytest.approx(100, abs=0.1), True)


def test_a_mode_has_no_indenture():
    mode = Component(id="leak", parent="a", mode="failure", mtbf_hours=2_000)
    case = shop(unit("a", 150), mode, unit("seal", 150, parent="leak"))
    result = lorasp.solve(replace(case, components=[*case.components[:2], replace(case.components[2], mtbf_hours=4e3)]))

    table = runners_up_table(result, appraise(result, solved_items=0))

    assert [row[table.columns.index(INDENTURE)] for row in table.rows] == [1, None, 2]


def test_a_given_plan_has_each_saving_told_by_itself_and_no_negative_estimate():
    result = given(shop(unit("a", 70), unit("b", 90), unit("c", 150)), a="repair", b="repair", c="repair")

    estimated, solved = appraise(result, solved_items=0), appraise(result)

    near = [pytest.approx(extra, abs=0.1) for extra in (-300, -100, 500)]
    assert list(figures(result, estimated).values()) == [("in doubt", None)] * 2 + [("estimated", near[2])]
    assert list(figures(result, solved).values()) == [("solved", extra) for extra in near]
    assert cheaper_runners_up(result, estimated) == ""
    assert "The runner-up of a is cheaper than its decision, by 300 a year." in runners_up_table(result, solved).note


def test_a_given_plan_that_no_solve_can_match_keeps_its_estimates():
    case = shop(unit("a", 150), pins=[Pin(location="shop", component="a", quantity=4)])
    result = given(replace(case, locations=[replace(case.locations[0], min_availability=0.999999)]), a="repair")

    assert figures(result, appraise(result))["a"] == ("estimated", pytest.approx(500, abs=0.1))


def test_an_assembly_cannot_be_scrapped_to_dodge_its_childs_runner_up():
    result = lorasp.solve(shop(unit("box", 300), unit("card", 5_000, parent="box")))

    variant = lorasp.solve(ending_at(result.case, result.plan, "card", SCRAPPED))

    assert variant.cost.total - result.cost.total == pytest.approx(49_000, abs=1)


def test_a_stop_leaves_no_appraisal():
    result, messages = lorasp.solve(shop(unit("a", 150))), []

    def stop():
        return any(message.startswith("Solving") for message in messages)

    assert appraise(result, stop=stop, on_progress=lambda progress: messages.append(progress.message)) is None


def test_a_larger_case_has_fewer_items_solved():
    result = given(shop(unit("a", 1)), "joint", a="repair")

    def items(locations):
        return items_to_solve(replace(result, case=replace(result.case, locations=result.case.locations * locations)))

    assert [items(size) for size in (1, 300, 1_000, 3_001)] == [10, 10, 3, 0]
    assert [items_to_solve(replace(result, **other)) for other in ({"method": "plan"}, {"confidence": 0.9})] == [5, 0]
