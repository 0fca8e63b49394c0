import json
import math
from dataclasses import replace
from functools import cache

import pytest

import lorasp
from lorasp.files.plain_values import plain
from lorasp.files.plan_files import plan_from_mapping
from lorasp.files.result_json import result_from_mapping, result_to_mapping
from lorasp.files.saved_runs import SAVED_RUNS, UNREADABLE_RUNS, split_runs, with_runs
from lorasp.results.result import SavedRun
from tests import reference

TINY = reference.case("tiny")


@cache
def solved():
    return lorasp.solve(TINY, compare=True, frontier=True)


def reopened(case, tmp_path, ending=".lorasp"):
    lorasp.save(case, tmp_path / f"case{ending}")
    return split_runs(lorasp.load(tmp_path / f"case{ending}"))


def test_a_result_comes_back_whole_from_strict_json():
    text = json.dumps(result_to_mapping(solved()), allow_nan=False)

    assert solved().iterations and solved().frontier
    assert result_from_mapping(json.loads(text), TINY) == solved()


def test_each_frontier_point_is_a_plan_with_its_cost_as_a_number():
    for point in result_to_mapping(solved())["frontier"]:
        assert lorasp.evaluate(TINY, plan_from_mapping(point)).cost.total == pytest.approx(point["cost"])


def test_without_a_traced_frontier_the_stock_curve_stands_in():
    result = replace(solved(), frontier=())

    mapping = result_to_mapping(result)

    assert mapping["frontier"] == [point._asdict() for point in result.curve] != []
    assert result_from_mapping(mapping, TINY) == result


def test_numbers_that_json_lacks_become_null():
    assert plain([math.nan, math.inf, 1.5]) == [None, None, 1.5]


@pytest.mark.parametrize("damage", [{"status": "great"}, {"cost": None}, {"stock": [{}]}, {"iterations": 3}])
def test_a_damaged_result_is_refused(damage):
    with pytest.raises(lorasp.InputError, match="damaged"):
        result_from_mapping(result_to_mapping(solved()) | damage, TINY)


@pytest.mark.parametrize("ending", [".lorasp", ".xlsx"])
def test_runs_are_kept_with_the_case(tmp_path, ending):
    runs = (SavedRun("", solved()), SavedRun("Offer <A>", replace(solved(), case=TINY.with_target(0.9))))

    case, found = reopened(with_runs(TINY, runs), tmp_path, ending)

    assert (case, found) == (TINY, runs)
    assert found[0].result.case is case


def test_a_run_keeps_its_own_case_when_a_script_edits_the_file(tmp_path):
    edited = replace(with_runs(TINY, [SavedRun("", solved())]), components=TINY.components[:3], needs=())

    case, (run,) = reopened(edited, tmp_path)

    assert run.result.case == TINY != case


@pytest.mark.parametrize("spoil", [lambda text: text[:-40], lambda text: text[:90] + "AAAA" + text[94:], len])
def test_a_damaged_run_loses_neither_itself_nor_the_rest(tmp_path, spoil):
    good, other = with_runs(TINY, [SavedRun("good", solved()), SavedRun("bad", solved())]).extra[SAVED_RUNS]
    bad = other | {"packed": spoil(other["packed"])}

    case, runs = split_runs(replace(TINY, extra={SAVED_RUNS: [bad, good, None]}))

    assert [run.name for run in runs] == ["good"]
    assert case == replace(TINY, extra={UNREADABLE_RUNS: [bad, None]})
    assert reopened(with_runs(case, runs), tmp_path) == (case, runs)
