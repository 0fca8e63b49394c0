from itertools import groupby
from pathlib import Path

import pytest

import lorasp
from lorasp import Case, Component, Location, Need, Resource
from lorasp.files.dossier_file import load_dossier
from lorasp.results.columns import COST_KINDS
from lorasp.studies.decisions.feedback import feedback_table
from tests import reference

TRAM = Path(__file__).parents[2] / "data" / "released" / "tram-1.lorasp"
TIMES = {"mtbf_hours": 8760, "repair_days": 10, "purchase_days": 100}
# Ten failures a year of each LRU. Both need the bench, which pays only for the two together.
SHARED = Case(
    locations=[
        Location(id="depot"),
        Location(id="site", parent="depot", count=2, systems=5, move_cost=10, ship_days=1),
    ],
    components=[
        Component(id="pump", price=1000, repair_cost=100, **TIMES),
        Component(id="seal", parent="pump", price=50, repair_cost=20, **TIMES),
        Component(id="fan", price=800, repair_cost=100, **TIMES),
    ],
    resources=[Resource(id="bench", cost_per_year=12_000)],
    needs=[Need(component=name, resource="bench") for name in ("pump", "fan")],
)


def lines(case, iteration):
    table = feedback_table(case, iteration)
    return [dict(zip((column.label for column in table.columns), row, strict=True)) for row in table.rows]


def test_a_shared_bench_is_marked_and_charged_to_neither_user():
    (first,) = lorasp.solve(SHARED, "sequential").iterations
    found = {(line["Component"], line["Option"]): line for line in lines(SHARED, first)}
    costs = (COST_KINDS[0], "Own resources", "Items inside it", "Total")

    chosen = found["pump", "repair at depot"]
    assert [chosen[label] for label in costs] == pytest.approx([1100, 0, 200, 1300])
    assert (chosen["Choice"], chosen["Shared resources"]) == ("chosen", "bench at depot (with 1 other)")
    assert [found["pump", "repair at site"][label] for label in costs] == pytest.approx([1000, 24_000, 200, 25_200])
    assert found["pump", "discard at site"]["Extra cost"] == pytest.approx(10_000 - 1300)
    assert ("seal", "repair at site") not in found  # No seal is taken out there.


@pytest.mark.parametrize("name", ["tram", "tiny", "uneven-tiny", "common-parts"])
def test_the_chosen_option_is_the_cheapest_and_the_chosen_lines_add_up(name):
    result = load_dossier(TRAM).runs[0].result if name == "tram" else lorasp.solve(reference.case(name), "iterative")
    for iteration in result.iterations:
        found = lines(result.case, iteration)
        for _, group in groupby(found, key=lambda line: line["Component"]):
            chosen, *others = group
            assert chosen["Choice"] and all(line["Extra cost"] > -1e-4 * iteration.total for line in others)
        chosen = [line for line in found if line["Choice"]]
        assert len(found) > 2 * len(chosen)
        assert sum(line["Spares, as assumed"] for line in chosen) == pytest.approx(iteration.estimated_holding)
        assert sum(line["Spares, for the next round"] for line in chosen) == pytest.approx(iteration.actual_holding)
        assert sum(line[COST_KINDS[0]] + line["Own resources"] for line in chosen) <= iteration.lora_cost + 1e-6
