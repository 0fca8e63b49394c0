"""The tables of a LORA report that go item by item: candidates, decisions and their runners-up, and reliability."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from lorasp.case.phrases import with_name
from lorasp.case.smr import CONTRACTOR, NOT_REPAIRED, USUAL_LETTERS
from lorasp.case.trees import failing_rows, failures_per_hour, tree_of, with_modes_apart
from lorasp.model.screening import screened_by_price
from lorasp.results.columns import COMPONENT, IDENTICAL, INDENTURE, LOCATION, MODE, NAME, PART_NUMBER
from lorasp.results.data_tables import Column, DataTable, without_blank_columns, yearly
from lorasp.results.decision_words import DecisionWords
from lorasp.results.glossary import meaning
from lorasp.results.number_formats import Digits, plain_digits, short_money
from lorasp.results.result import Result
from lorasp.results.wording import mode_in_words, shortened
from lorasp.studies.decisions.appraisal import Appraisal
from lorasp.studies.decisions.runners_up import RunnerUp

OUTCOMES = dict(
    zip(
        (*USUAL_LETTERS, CONTRACTOR, NOT_REPAIRED),
        (
            *("repaired on site", "repaired at the intermediate level", "repaired at the depot"),
            *("repaired by the vendor", "discarded"),
        ),
        strict=True,
    )
)
IN_DOUBT = "in doubt"


def policy_table(result: Result, appraisal: Appraisal) -> DataTable:
    case, decisions = result.case, DecisionWords(result.case).of_plan(result.plan)
    items = (case.components[row] for row in failing_rows(case.components, tree_of(case.components)))
    counts = Counter(
        (OUTCOMES.get(appraisal.outcomes.get(item.id, ""), decisions[item.id]), bool(item.parent))
        for item in items
        if not item.mode
    )
    rows = [
        (words.capitalize(), lrus, lower, lrus + lower)
        for words in dict.fromkeys([*OUTCOMES.values(), *sorted(words for words, _ in counts)])
        if (lrus := counts[words, False]) + (lower := counts[words, True])
    ]
    columns = (
        Column("Outcome"),
        Column("LRUs", "count", summed=True, help=meaning("LRU")),
        *(Column(label, "count", summed=True) for label in ("Items inside them", "All")),
    )
    return DataTable("Repair policy", columns, rows, "Each item counts under what happens to most of its failed units.")


def screened_table(result: Result) -> DataTable:
    """Tabulate the items that never fail, and those that a price rule keeps from being repaired."""
    components, tree = result.case.components, tree_of(result.case.components)
    candidates, rows = set(failing_rows(components, tree)), []
    too_cheap = screened_by_price(result.case)
    for row in tree.order:
        item = components[row]
        if row not in candidates:
            why = "Never fails" if item.never_fails else f"Inside {item.parent}"
            rows.append((item.id, item.name, item.part_number, why, item.note))
        elif item.id in too_cheap and not item.mode:
            rows.append((item.id, item.name, item.part_number, too_cheap[item.id], item.note))
    columns = (COMPONENT, NAME, PART_NUMBER, Column("Why"), Column("Note"))
    note = "No repair was weighed for these items."
    note += " Those that are not worth repairing are still discarded and stocked." * bool(too_cheap)
    return without_blank_columns(DataTable("Screened out", columns, rows, note))


def runners_up_table(result: Result, appraisal: Appraisal) -> DataTable:
    """Tabulate the decision and the runner-up of every candidate, in tree order."""
    case, words, tree = result.case, DecisionWords(result.case), tree_of(result.case.components)
    decisions = DecisionWords(case, whole=True).of_plan(result.plan)  # The report has no other table of the decisions.
    decided = {row.component for row in result.decisions}
    rows, depth = [], with_modes_apart(case.components, tree).depth
    for row in failing_rows(case.components, tree):
        item = case.components[row]
        other = appraisal.runners_up.get(item.id)
        second = words.endings(item.id, other.endings) if other else "no other option" if item.id in decided else None
        names = item.id, item.name, None if item.mode else depth[row] + 1, mode_in_words(item)
        rows.append((*names, decisions[item.id], second, *_extra_cost(other)))
    basis = "How the extra cost was found. Where it is in doubt, Why? in the window solves it."
    columns = (
        *(COMPONENT, NAME, INDENTURE, replace(MODE, is_detail=True), Column("Decision")),
        Column("Runner-up", help="The next cheapest way to treat the item. Why? also has those for a single site."),
        Column("Basis", help=basis),
        yearly("Extra cost", case.settings.currency, help="Of the runner-up, over the plan.", places=0),
    )
    note = (
        "The runner-up is the next cheapest way to treat an item throughout the fleet, with its extra cost"
        f"{' at equal availability' * (result.method != 'lora')}. A solved figure has the whole plan optimised again. "
        "An estimated one is quicker, and can be far off where spares are few and dear."
    )
    note += " One that is in doubt seems no dearer, but only solving can tell." * any(IN_DOUBT in row for row in rows)
    note = f"{note} {cheaper_runners_up(result, appraisal)}".strip()
    return without_blank_columns(DataTable("Decisions and runners-up", columns, rows, note))


def _extra_cost(other: RunnerUp | None) -> tuple[str | None, float | None]:
    """Return how the extra cost was found, and the figure.

    An estimate of nothing or less is mostly wrong, so it is not shown.
    """
    if other is None:
        return None, None
    if other.is_solved:
        return "solved", other.extra_cost
    return ("estimated", other.extra_cost) if other.extra_cost >= 0.5 else (IN_DOUBT, None)


def cheaper_runners_up(result: Result, appraisal: Appraisal, digits: Digits = plain_digits) -> str:
    """Name the runner-up that saves most, if solving again found any to be cheaper than the plan."""
    found = appraisal.runners_up.items()
    savings = {item: -other.extra_cost for item, other in found if other.is_solved and other.extra_cost < -0.5}
    if not savings:
        return ""
    item = max(savings, key=savings.__getitem__)
    saving = short_money(savings[item], result.case.settings.currency, digits)
    more = f" That is the largest saving of {digits(len(savings), 0)} such items." * (len(savings) > 1)
    return f"The runner-up of {shortened(item)} is cheaper than its decision, by {saving} a year.{more}"


def reliability_table(result: Result, appraisal: Appraisal) -> DataTable:
    case, tree, total = result.case, tree_of(result.case.components), result.cost.total
    rates, rows = failures_per_hour(case.components, tree), []
    for lru, saving in sorted(appraisal.savings.items(), key=lambda pair: -pair[1]):
        row = tree.index[lru]
        caused = {child: rates[child] * case.components[child].filled("quantity") for child in tree.children[row]}
        worst = max((child for child in caused if caused[child] > 0), key=caused.__getitem__, default=None)
        cause = None if worst is None else with_name(case.components[worst].id, case.components[worst].name)
        share = None if worst is None else caused[worst] / rates[row]
        rows.append((lru, case.components[row].name, 1 / rates[row], saving, total and saving / total, cause, share))
    columns = (
        *(COMPONENT, NAME),
        Column("MTBF", "count", case.schema.table("components").field("mtbf_hours").unit, help=meaning("MTBF")),
        yearly("Saving at twice the MTBF", case.settings.currency, places=0),
        Column("Of the total cost", "share"),
        Column("Main cause", help="The item inside the LRU, or the mode, that causes most of its failures."),
        Column("Share of its failures", "share", places=0),
    )
    note = (
        "What twice the MTBF of one LRU, and of all inside it, would save in repairs"
        f"{' and spares at equal availability' * (result.method != 'lora')}. These are estimates: the decisions and "
        "the equipment stay as they are, so the true saving can be larger."
    )
    return without_blank_columns(DataTable("Reliability", columns, rows, note))


def workload_table(appraisal: Appraisal) -> DataTable:
    jobs = (Column(label, "number", "per year", places=1) for label in ("Repairs", "Units scrapped"))
    columns = (LOCATION, IDENTICAL, *jobs, Column("Labour", "count", "h/year"))
    note = "Repairs include overhauls, and tests that find no fault."
    note += " The figures are for each of the identical sites." * any(row.copies > 1 for row in appraisal.workloads)
    return without_blank_columns(DataTable("Workshops", columns, appraisal.workloads, note))
