from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

import lorasp
from lorasp.case.editing.cells import set_cells
from lorasp.case.gamma_shapes import factor_of, shape_of
from lorasp.case.history import History, Period, Removal
from lorasp.case.tables import Case, Component, Configuration, Deployment, Location, Settings, SystemType
from lorasp.files.dossier_file import load_dossier, save_dossier
from lorasp.model.checks import check_case, checked_model
from lorasp.studies.dossier import Dossier
from lorasp.studies.history.history_fit import fitted
from lorasp_resources import example_path

EVERYTHING = Path(__file__).parents[2] / "data" / "version-3" / "everything.lorasp"
FIFTH = 73  # Days: five periods are a year.
STORE = Location(id="store", systems=10, operating_hours_per_year=1000)


def lru(name, /, **fields):
    return Component(id=name, **{"price": 100, "repair_cost": 10, "repair_days": 30, "purchase_days": 90} | fields)


def case_of(*components, **tables):
    return Case(**{"locations": (STORE,)} | tables, components=components)


def history_of(units, days=FIFTH, source="removals.csv", first=0):
    count = len(next(iter(units.values())))
    starts = [date(2020, 1, 1) + timedelta(days * (first + number)) for number in range(count + 1)]
    rows = (Removal(name, at, float(own[at])) for at in range(count) for name, own in units.items() if own[at])
    periods = tuple(map(Period, starts, starts[1:]))
    return History(source=source, periods=periods, components=tuple(units), removals=tuple(rows))


def lumpy_fleet(seed, parts=300, periods=60, drift=0.0):
    """With lognormal lumps, which are not the logarithmic ones of the formulas."""
    draw = np.random.default_rng(seed)
    rates = draw.lognormal(-1.6, 0.8, (parts, 1)) * np.exp(draw.normal(0, drift, (parts, periods)).cumsum(axis=1))
    units = draw.poisson(rates) * np.ceil(draw.lognormal(1, 0.7, (parts, 1)) * draw.lognormal(0, 0.8, rates.shape))
    rows = [lru(f"p{n}", repair_days=int(draw.integers(30, 240)), repair_cost=1, criticality=0) for n in range(parts)]
    case = case_of(*rows, settings=Settings(min_fill_rate=0.95))
    return case, history_of({row.id: own for row, own in zip(rows, units, strict=True)}, days=30)


def yearly_removals(case):
    model, _ = checked_model(case)
    return model.fleet_removals[model.product.lrus].sum()


def test_single_removals_update_the_entered_mtbf_as_field_data_does():
    case = case_of(lru("pump", mtbf_hours=5000, mtbf_error_factor=2))

    (pump,) = fitted(case, history_of({"pump": [1, 0, 2, 1, 0, 1, 1, 0, 2, 1] * 2})).case.components

    shape = float(shape_of([2])[0])  # In four years 8 were expected, and 18 seen.
    assert pump.mtbf_hours == pytest.approx(5000 * (shape + 8) / (shape + 18))
    assert pump.mtbf_error_factor == pytest.approx(factor_of(shape + 18), abs=1e-4)
    assert pump.variance_to_mean is None


def test_a_blank_mtbf_follows_from_all_that_runs_and_all_causes_of_removal():
    pump = lru("pump", quantity=3, required=2, standby=True, duty=0.5, no_fault_found=0.2, overhaul_interval_hours=1000)
    case = case_of(
        pump,
        locations=(Location(id="top"), replace(STORE, parent="top", count=2, ship_days=1)),
        system_types=(SystemType(id="long"), SystemType(id="short")),
        deployments=tuple(Deployment(location="store", system_type=name, systems=5) for name in ("long", "short")),
        configurations=(Configuration(component="pump", system_type="long"),),
    )

    fit = fitted(case, history_of({"pump": [12] * 200}))

    # 10 systems run 2 units for 500 h. Of 60 removals a year 10 are overhauls, and a fifth of the rest is sound.
    assert fit.case.components[0].mtbf_hours == pytest.approx(10_000 / 40, rel=0.002)
    assert yearly_removals(fit.case) == pytest.approx(60, rel=0.002)
    assert "Overhauls alone" in fitted(case, history_of({"pump": [1] * 20})).warnings[0].message


def test_children_modes_and_common_positions_keep_their_shares():
    case = case_of(
        lru("left", part_number="P", mtbf_hours=1000),
        Component(id="reset", parent="left", mode="in_place", mtbf_hours=4000),
        lru("right", part_number="P", mtbf_hours=2000),
        lru("radio"),
        lru("board", parent="radio", mtbf_hours=3000, quantity=2),
        lru("fan", parent="radio", mtbf_hours=6000),
        lru("other", mtbf_hours=1e12),
    )

    after = fitted(case, history_of({"left": [5] * 400, "radio": [5] * 400})).case

    # Each has 25 a year, where the part P had 12.5 and the radio 8.33.
    expected = [500, 2000, 1000, 0, 1000, 2000, 1e12]
    assert [row.mtbf_hours or 0 for row in after.components] == pytest.approx(expected, rel=0.002)
    assert yearly_removals(after) == pytest.approx(50, rel=0.002)
    assert check_case(after) == check_case(case)


def test_removals_of_an_lru_that_was_only_mended_in_place_add_to_its_failures():
    case = case_of(lru("pc"), Component(id="reset", parent="pc", mode="in_place", mtbf_hours=1000))
    after = fitted(case, history_of({"pc": [2] * 400})).case
    assert [row.mtbf_hours for row in after.components] == pytest.approx([500, 1000], rel=0.002)


def test_parts_without_removals_lean_on_their_prior_or_on_parts_of_their_price():
    cheap, dear = ([lru(f"{price}-{n}", price=price) for n in range(10)] for price in (1, 1000))
    units = {row.id: [0, 0, 0, 40] * 5 for row in cheap[1:]} | {row.id: [0, 0, 0, 1] * 5 for row in dear[1:]}
    case = case_of(*cheap, *dear, lru("known", price=1000, mtbf_hours=1e6, variance_to_mean=3))

    fit = fitted(case, history_of({row.id: [0] * 20 for row in case.components} | units))

    rows = {row.id: row for row in fit.case.components}
    assert rows["1-1"].mtbf_hours < rows["1-0"].mtbf_hours < rows["1000-1"].mtbf_hours < rows["1000-0"].mtbf_hours
    assert rows["1-0"].variance_to_mean > 30 > rows["1000-0"].filled("variance_to_mean")
    assert (rows["known"].mtbf_hours, rows["known"].variance_to_mean) == (pytest.approx(1e6, rel=0.02), 3)


def test_a_few_large_lumps_overrule_a_prior_that_they_refute():
    case = case_of(lru("bolt", mtbf_hours=5000, mtbf_error_factor=2))
    assert yearly_removals(fitted(case, history_of({"bolt": [0, 0, 0, 0, 1000] * 4})).case) > 900


@pytest.mark.parametrize("days", [1, 7, 30])
def test_a_long_history_gives_back_the_rate_and_the_ratio_that_it_was_drawn_with(days):
    draw, names = np.random.default_rng(days), [f"p{n}" for n in range(12)]
    units = {name: draw.negative_binomial(40 * days / 365 / 4, 1 / 5, 7300 // days) for name in names}

    after = fitted(case_of(*map(lru, names)), history_of(units, days)).case

    assert yearly_removals(after) == pytest.approx(12 * 40, rel=0.05)
    assert (
        4.8 < np.median([row.variance_to_mean for row in after.components]) < 6.5
    )  # Twelve parts cannot rule out drift.


def test_the_same_history_never_counts_twice_and_a_later_file_adds_to_it():
    case, units = case_of(lru("pump", mtbf_hours=5000), lru("seal")), [0, 7, 0, 1, 0, 0, 3, 0, 0, 12] * 2
    whole = history_of({"pump": units, "seal": units[::-1]})
    first = fitted(case, whole)

    again = fitted(first.case, whole, first.kept)
    assert again.case == first.case != fitted(first.case, whole).case
    assert "nothing counts twice" in again.warnings[0].remedy

    split = whole.periods[8].start
    early = fitted(case, whole.between(None, split))
    assert fitted(early.case, replace(whole.between(split, None), source="next.csv"), early.kept).case == first.case

    edited = set_cells(first.case, "components", {0: {"mtbf_hours": 300}})
    entered = set_cells(case, "components", {0: {"mtbf_hours": 300}})
    refit = fitted(edited, whole, first.kept)
    assert refit.case == fitted(entered, whole).case
    assert "changed since (1)" in refit.warnings[0].message


@pytest.mark.parametrize("ending", ["lorasp", "xlsx"])
def test_the_kept_history_is_saved_and_follows_a_rename(tmp_path, ending):
    units = [0, 7, 0, 1.5, 0, 0, 3, 0, 0, 12]
    fit = fitted(case_of(lru("pump", mtbf_hours=5000)), history_of({"pump": units}))
    renamed = set_cells(fit.case, "components", {0: {"id": "fan"}})
    save_dossier(Dossier(content=fit.case, history=fit.kept).with_content(renamed), tmp_path / f"case.{ending}")

    dossier = load_dossier(tmp_path / f"case.{ending}")

    assert (history := dossier.history.history(dossier.content)) == history_of({"fan": units})
    assert fitted(dossier.content, history, dossier.history).case.components == renamed.components


def test_what_cannot_be_fitted_is_refused_with_a_remedy():
    with pytest.raises(lorasp.InputError, match="Enter the systems"):
        fitted(case_of(lru("pump"), locations=(Location(id="store"),)), history_of({"pump": [1, 2]}))
    with pytest.raises(lorasp.InputError, match="Nothing came off"):
        fitted(case_of(lru("pump")), history_of({"pump": [0, 0]}))


@pytest.mark.parametrize("path", [example_path("regional-trains"), EVERYTHING], ids=["trains", "all"])
def test_a_programme_with_twice_the_removals_gets_them_and_no_new_problem(path):
    model, _ = checked_model(case := lorasp.load(path))
    product, removals = model.product, model.product.with_modes(model.fleet_removals[model.product.lrus])
    lrus = ((lru, yearly) for lru, yearly in zip(product.lrus, removals, strict=True) if not product.is_mode[lru])

    after = fitted(case, history_of({product.ids[lru]: [2 * yearly] * 200 for lru, yearly in lrus}, days=365)).case

    assert yearly_removals(after) == pytest.approx(2 * yearly_removals(case), rel=0.01)
    assert {problem.field for problem in check_case(after)} <= {problem.field for problem in check_case(case)}
