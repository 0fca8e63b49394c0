"""What comes with the components of an import: resources, needs, bulk marks, values for blanks, a store, exclusions."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from lorasp.case.editing.cells import with_values
from lorasp.case.editing.options import Choice, set_allowed
from lorasp.case.problems import refusal
from lorasp.case.smr import LEVELS, NOWHERE, SITE, maintenance_levels
from lorasp.case.tables import LRU_ONLY, PRICE_SHARES, Case, Location, Need, Option, Resource
from lorasp.case.trees import failing_rows, tree_of
from lorasp.importing.choices import Findings
from lorasp.importing.figures.cells import Figures
from lorasp.importing.layout.item_rows import filtered_out, only_items
from lorasp.importing.layout.table import Layout
from lorasp.importing.roles import FIELDS, RESOURCE_FIELDS
from lorasp.importing.trees.items import Item, Placed, Product
from lorasp.importing.trees.system_types import with_system_types

_SMR = re.compile("[A-Z]{2}[A-Z2-6]([A-Z2-6])([A-Z])[A-Z0-9]?")
_MAINTENANCE_PART = re.compile(f"[{''.join(LEVELS)}]([A-Z2-6])([A-Z])")  # Without the source, as we export it.
THREE_LEVELS = (
    Location(id="Depot"),
    Location(id="Intermediate", parent="Depot"),
    Location(id="Site", parent="Intermediate"),
)


def completed(case: Case, placed: Placed, product: Product) -> Case:
    figures = product.figures
    choices, findings, sheet = figures.choices, figures.findings, figures.main.sheet
    case = _with_lru_figures_on_lrus(case, placed, figures.values, findings)
    if product.types:
        case = with_system_types(case, product.types, placed, findings, sheet.name)
    if "resource" in figures.roles:
        for other in figures.layout.resource_lists:
            case = with_resources(case, resource_figures(other))
        case = _with_needs(with_resources(case, figures), placed, figures)
    if choices.mark_bulk:
        case = _with_bulk_marked(case, {name for item, ids in placed if item.is_bulk for name in ids})
    imported = {name for _, ids in placed for name in ids}
    if choices.defaults:
        case = _with_defaults(case, imported, choices.defaults)
    if choices.store is not None:
        case = _with_store(case, choices.store)
    if choices.no_repair:
        case = _without_repairs(case, imported)
    if choices.smr_exclusions:
        codes = [(name, item.smr, sheet.place(item.row or 0)) for item, ids in placed if item.smr for name in ids]
        if codes:
            return _with_smr_exclusions(case, codes, findings)
        remedy = "Choose their column (--column smr=)."
        findings.warn(sheet.name, "No SMR codes are found, so nothing is excluded.", remedy)
    return case


def without_incomplete(items: list[Item], figures: Figures) -> list[Item]:
    """Leave out the LRUs that cannot be bought, if the case gets a store.

    One such LRU would keep all others from being planned.
    """
    choices, findings = figures.choices, figures.findings
    if choices.store is None and "incomplete" not in findings.answers:
        return items
    if not (lacking := _incomplete_rows(items, figures)):
        return items
    message = f"Parts with {' or '.join(dict.fromkeys(lacking.values()))} cannot be planned ({len(lacking):,})."
    answers = {"skip": "Such rows are left out", "keep": "They are imported, to be completed"}
    if findings.choose("incomplete", figures.main.sheet.place(min(lacking)), message, answers, "skip") != "skip":
        return items
    gone = {item.component.id for item in items if item.row in lacking}
    findings.left_out |= {row: lacking[item.row] for item in items if item.row in lacking for row in item.rows}
    return [item for item in items if gone.isdisjoint((item.component.id, item.component.parent))]


def _incomplete_rows(items: list[Item], figures: Figures) -> dict[int, str]:
    """Return what is lacking, by the sheet's row, for each LRU without children that has no price or purchase time."""
    parents = {item.component.parent for item in items if not item.component.mode}
    single = [i for i in items if not (i.component.parent or i.component.id in parents or i.component.never_fails)]

    def lacks(item: Item, name: str) -> bool:
        value = getattr(item.component, name)
        return name not in figures.choices.defaults if value is None else not FIELDS[name].in_range(value)

    needed = [name for name in ("price", "purchase_days") if name in figures.roles]
    blanks = ((item.row, [name for name in needed if lacks(item, name)]) for item in single)
    return {row: f"no {FIELDS[names[0]].label.lower()}" for row, names in blanks if names and row is not None}


def _with_store(case: Case, systems: int) -> Case:
    if case.locations:
        raise refusal("The case has a network already.", "Import without a store (--store), or as a new case.")
    return replace(case, locations=(Location(id="Store", systems=systems),))


def _without_repairs(case: Case, ids: Collection[str]) -> Case:
    if not case.locations:
        raise refusal("Repairs are excluded at each location, and there is none.", "Add a store (--store N).")
    listed = (row.id for row in case.components if row.id in ids and not row.never_fails and not row.mode)
    repairs = (Choice(name, place.id, "repair") for name in listed for place in case.locations)
    return set_allowed(case, dict.fromkeys(repairs, False), "Not repairable")


def _with_bulk_marked(case: Case, ids: Collection[str]) -> Case:
    """Mark bulk material as never failing, and likewise an assembly without an MTBF that holds nothing else."""
    rows, tree = list(case.components), tree_of(case.components)
    marked = set()
    for at in reversed(tree.order):
        children = tree.children[at]
        only_bulk = any(child in marked for child in children) and all(rows[child].never_fails for child in children)
        if rows[at].mtbf_hours is None and (only_bulk or (rows[at].id in ids and not children)):
            marked.add(at)
            rows[at] = replace(rows[at], never_fails=True, quantity=rows[at].quantity or None)
    return replace(case, components=tuple(rows))


def _with_defaults(case: Case, ids: Collection[str], defaults: Mapping[str, Any]) -> Case:
    """Fill the blanks of these components, if they fail.

    An assembly's MTBF stays that of its children, and a cost that is given as a share of the price is no blank.
    """
    rows, tree = list(case.components), tree_of(case.components)
    failing = set(failing_rows(rows, tree))
    for at in failing:
        blanks = {name: value for name, value in defaults.items() if getattr(rows[at], name) is None}
        for cost in (cost for cost, share in PRICE_SHARES.items() if getattr(rows[at], share) is not None):
            blanks.pop(cost, None)
        if failing.intersection(tree.children[at]):
            blanks.pop("mtbf_hours", None)
        if rows[at].parent:
            blanks = {name: value for name, value in blanks.items() if name not in LRU_ONLY}
        if blanks and rows[at].id in ids and not rows[at].mode:
            rows[at] = replace(rows[at], **blanks)
    return replace(case, components=tuple(rows))


def _with_lru_figures_on_lrus(case: Case, placed: Placed, given: Collection[str], findings: Findings) -> Case:
    """Move figures that count only for an LRU, such as an MTTR, to a column of the user's own on other parts."""
    fields = [name for name in LRU_ONLY if name in given]
    ids, rows, moved = {name for _, own in placed for name in own} if fields else set(), [], set[str]()
    for row in case.components:
        values = {name: getattr(row, name) for name in fields} if row.parent and not row.mode and row.id in ids else {}
        own = {f"{FIELDS[name].label} (not used)": value for name, value in values.items() if value is not None}
        moved.update(own)
        rows.append(with_values(row, dict.fromkeys(values) | own) if own else row)
    for header in sorted(moved):
        findings.warn("", f"Parts inside an LRU have a figure that only counts for an LRU. It is kept as '{header}'.")
    return replace(case, components=tuple(rows)) if moved else case


def _with_smr_exclusions(case: Case, codes: Sequence[tuple[str, str, str]], findings: Findings) -> Case:
    """Exclude what the SMR codes forbid.

    `codes` holds a component's id, its code, and the code's place in the file. The fourth position is the lowest level
    that may repair, and the fifth the lowest that may discard.
    """
    if not case.locations:
        case = replace(case, locations=THREE_LEVELS)
        message = "SMR codes need a network, so a depot, an intermediate level and a site are added."
        findings.warn("", message, "Complete them.")
    levels = maintenance_levels(case.locations)
    options = {(option.component, option.location, option.action): option for option in case.options}
    for component, code, place in codes:
        letters = re.sub(r"[\s-]", "", code).upper()
        match = (_MAINTENANCE_PART if len(letters) == 3 else _SMR).fullmatch(letters)
        if not match or match[1] not in (*LEVELS, "Z", "B") or match[2] not in (*LEVELS, "Z", "A"):
            findings.warn(place, f"'{code:.20}' is no SMR code, so it excludes nothing.", kind="unknown SMR codes")
            continue
        lowest = {"repair": LEVELS.get(match[1], NOWHERE), "discard": LEVELS.get(match[2], SITE)}
        for location, level in levels.items():
            for action in (action for action in lowest if level < lowest[action]):
                key = (component, location, action)
                option = options.get(key, Option(component=component, location=location, action=action))
                if option.allowed is not False:
                    options[key] = replace(option, allowed=False, reason=f"SMR code {code}")
    return replace(case, options=tuple(options.values()))


def resource_figures(layout: Layout) -> Figures:
    layout = only_items(layout)
    named, findings = layout.roles["resource"][0], layout.findings
    reasons = {row: "no resource" for row, label in enumerate(named.labels) if not label} | filtered_out(layout)
    findings.left_out |= {named.rows[row]: reason for row, reason in reasons.items()}
    return Figures(layout, [row for row in range(len(named.cells)) if row not in reasons])


def with_resources(case: Case, figures: Figures) -> Case:
    """Add the resources that the rows name, and take over their figures."""
    column, rows = figures.roles["resource"][0], {row.id: row for row in case.resources}
    given: dict[tuple[str, str], float] = {}
    for row in figures.rows:
        values = {r: own[row] for r, own in figures.values.items() if r in RESOURCE_FIELDS and own[row] is not None}
        for name in _named(column.labels[row], tuple(rows.values())):
            for role in (role for role, value in values.items() if given.setdefault((name, role), value) != value):
                message = f"An earlier row gives '{name:.40}' another {RESOURCE_FIELDS[role].label}."
                figures.findings.ask(figures.roles[role][0].place(row), message, "Make them agree.")
            cells = {RESOURCE_FIELDS[role].attribute: value for role, value in values.items()}
            rows[name] = with_values(rows.get(name, Resource(id=name)), cells)
    return replace(case, resources=tuple(rows.values()))


def _with_needs(case: Case, placed: Placed, figures: Figures) -> Case:
    column, hours = figures.roles["resource"][0], figures.values.get("resource_hours")
    needs = {(need.component, need.resource, need.filled("action")): need for need in case.needs}
    for item, ids in placed:
        for row in (figures.at_row[number] for number in item.rows):
            for key in ((own, name, "repair") for own in ids for name in _named(column.labels[row], case.resources)):
                need = needs.get(key, Need(component=key[0], resource=key[1]))
                needs[key] = need if hours is None or hours[row] is None else replace(need, hours=hours[row])
    return replace(case, needs=tuple(needs.values()))


def _named(label: str, resources: Sequence[Resource]) -> list[str]:
    """Return the ids of the resources in a cell. It can list several, and name those of the case by id or name."""
    known = {text.casefold(): row.id for row in resources for text in (row.name, row.id) if text}
    names = [label] if label.casefold() in known else re.split(r"\s*[;,\n]\s*", label)
    return [known.get(name.casefold(), name) for name in names if name]
