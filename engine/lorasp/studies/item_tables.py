"""The tables of a LORA report that go item by item: candidates, decisions and their runners-up, and reliability."""

from __future__ import annotations

from collections import Counter

from lorasp.case.smr import CONTRACTOR, NOT_REPAIRED, USUAL_LETTERS
from lorasp.case.trees import failing_rows, failures_per_hour, tree_of, with_modes_apart
from lorasp.results.data_tables import Column, DataTable, without_blank_columns, yearly
from lorasp.results.result import Result
from lorasp.results.smr_codes import PART_NUMBER, letters_of
from lorasp.results.tables import COMPONENT, COPIES, INDENTURE, LOCATION, MODE, NAME
from lorasp.results.wording import (
    Digits,
    decisions_without_routes,
    endings_in_words,
    mode_in_words,
    plain_digits,
    short_money,
    shortened,
)
from lorasp.studies.appraisal import Appraisal
from lorasp.studies.comparison import Ending, Endings, endings_of
from lorasp.studies.runners_up import RunnerUp

OUTCOMES = dict(
    zip(
        (*USUAL_LETTERS, CONTRACTOR, NOT_REPAIRED, ""),
        (
            *("repaired on site", "repaired at the intermediate level", "repaired at the depot"),
            *("repaired by a vendor", "discarded", "never taken out of the assembly"),
        ),
        strict=True,
    )
)
NOT_KNOWN = "not known"


def policy_table(result: Result, appraisal: Appraisal) -> DataTable:
    case = result.case
    items = (case.components[row] for row in failing_rows(case.components, tree_of(case.components)))
    counts = Counter((appraisal.outcomes.get(item.id, ""), bool(item.parent)) for item in items if not item.mode)
    rows = [
        (words.capitalize(), lrus, lower, lrus + lower)
        for letter, words in OUTCOMES.items()
        if (lrus := counts[letter, False]) + (lower := counts[letter, True])
    ]
    columns = (Column(label, "count", summed=True) for label in ("LRUs", "Items inside them", "All"))
    note = "Each item counts under what befalls most of its failed units."
    return DataTable("Repair policy", (Column("Outcome"), *columns), rows, note)


def screened_table(result: Result) -> DataTable:
    components, tree = result.case.components, tree_of(result.case.components)
    candidates = set(failing_rows(components, tree))
    rows = [
        (
            item.id,
            item.name,
            item.part_number,
            "Never fails" if item.never_fails else f"Inside {item.parent}",
            item.note,
        )
        for row in tree.order
        if row not in candidates
        for item in [components[row]]
    ]
    columns = (COMPONENT, NAME, PART_NUMBER, Column("Why"), Column("Note"))
    return without_blank_columns(DataTable("Screened out", columns, rows, "These items take no part in the analysis."))


def runners_up_table(result: Result, appraisal: Appraisal) -> DataTable:
    """Every candidate, in tree order."""
    case, chosen, tree = result.case, endings_of(result.plan), tree_of(result.case.components)
    sites = {place for place, letter in letters_of(case).items() if letter == USUAL_LETTERS[0]}

    def in_words(endings: Endings) -> str:
        for action in ("repair", "discard"):
            if len(sites) > 2 and (everywhere := {Ending(action, site) for site in sites}) <= set(endings):
                endings = (Ending(action, "all sites"), *(end for end in endings if end not in everywhere))
        return endings_in_words(endings)

    rows, depth = [], with_modes_apart(case.components, tree).depth
    without_routes = decisions_without_routes(case, result.plan)
    for row in failing_rows(case.components, tree):
        item = case.components[row]
        other = appraisal.runners_up.get(item.id)
        second = in_words(other.endings) if other else "no other option" if item.id in chosen else None
        decision = in_words(chosen.get(item.id, ())) or without_routes.get(item.id, "never removed")
        rows.append((item.id, item.name, depth[row] + 1, mode_in_words(item), decision, second, *_extra_cost(other)))
    columns = (
        *(COMPONENT, NAME, INDENTURE, MODE, Column("Decision"), Column("Runner-up")),
        *(Column("Figure"), yearly("Extra cost", case.settings.currency, places=0)),
    )
    note = (
        "Failed units move up the network to where they are repaired or discarded. The runner-up is the next cheapest "
        "policy: to repair at one echelon, or to discard, with the item's assembly treated as before. "
        f"Its extra cost{' at equal availability' * (result.method != 'lora')} is solved, with all else optimised "
        "again, for the items with most at stake or in doubt. An estimate counts new equipment and testers' hours, "
        "but can be far off where spares are few and dear."
    )
    if any(row[-2] == NOT_KNOWN for row in rows):
        note += " Where the figure is not known, ask Why? in the window."
    note = f"{note} {cheaper_runners_up(result, appraisal)}".strip()
    return without_blank_columns(DataTable("Decisions and runners-up", columns, rows, note))


def _extra_cost(other: RunnerUp | None) -> tuple[str | None, float | None]:
    """How the figure was found, and the figure. Most negative estimates have the wrong sign, so none is shown."""
    if other is None:
        return None, None
    if other.is_solved:
        return "solved", other.extra_cost
    return ("estimated", max(other.extra_cost, 0.0)) if other.extra_cost > -0.5 else (NOT_KNOWN, None)


def cheaper_runners_up(result: Result, appraisal: Appraisal, digits: Digits = plain_digits) -> str:
    """A sentence or two if solving again found any."""
    found = appraisal.runners_up.items()
    savings = {item: -other.extra_cost for item, other in found if other.is_solved and other.extra_cost < -0.5}
    if not savings:
        return ""
    item = max(savings, key=savings.__getitem__)
    saving = short_money(savings[item], result.case.settings.currency, digits)
    more = f" That is the largest saving of {digits(len(savings), 0)} such items." * (len(savings) > 1)
    remedy = "pin it, and run again" if result.method == "joint" else "run the joint method"
    return (
        f"The runner-up of {shortened(item)} is cheaper than its decision, by {saving} a year.{more} "
        f"To take it, {remedy}."
    )


def reliability_table(result: Result, appraisal: Appraisal) -> DataTable:
    case, tree, total = result.case, tree_of(result.case.components), result.cost.total
    rates, rows = failures_per_hour(case.components, tree), []
    for lru, saving in sorted(appraisal.savings.items(), key=lambda pair: -pair[1]):
        row = tree.index[lru]
        caused = {child: rates[child] * case.components[child].filled("quantity") for child in tree.children[row]}
        worst = max((child for child in caused if caused[child] > 0), key=caused.__getitem__, default=None)
        cause = None if worst is None else case.components[worst].name or case.components[worst].id
        share = None if worst is None else caused[worst] / rates[row]
        rows.append((lru, case.components[row].name, 1 / rates[row], saving, total and saving / total, cause, share))
    columns = (
        *(Column("LRU"), NAME, Column("MTBF", "count", case.schema.table("components").field("mtbf_hours").unit)),
        *(yearly("Estimated saving", case.settings.currency, places=0), Column("Of the total cost", "share")),
        *(Column("Fails most inside it"), Column("Share of its failures", "share", places=0)),
    )
    note = (
        "What twice the MTBF of one LRU, and of all inside it, would save in repairs"
        f"{' and spares at equal availability' * (result.method != 'lora')}. These are estimates: the decisions and "
        "the equipment stay as they are, so the true saving can be larger."
    )
    return without_blank_columns(DataTable("Reliability", columns, rows, note))


def workload_table(appraisal: Appraisal) -> DataTable:
    jobs = (Column(label, "number", "per year", places=1) for label in ("Repairs", "Units scrapped"))
    columns = (LOCATION, COPIES, *jobs, Column("Labour", "count", "h/year"))
    note = "At each copy of the location. Repairs include overhauls, and tests that find no fault."
    return without_blank_columns(DataTable("Workshops", columns, appraisal.workloads, note))
