"""The resources and spares of a plan on the network diagram, beside the list for one location."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import replace

from PySide6.QtWidgets import QSplitter

from lorasp.case.editing.fleet import with_all_systems
from lorasp.case.tables import Case
from lorasp.results.columns import NAME, ORDER_QUANTITY
from lorasp.results.data_tables import Column, DataTable, without_blank_columns
from lorasp.results.evaluation import Evaluation
from lorasp.results.lending_tables import loans_by_site
from lorasp_gui import formats
from lorasp_gui.editors.diagram import NetworkDiagram
from lorasp_gui.widgets.data_view import DataView

MOST_NAMED = 2


def location_notes(case: Case, evaluation: Evaluation) -> dict[str, list[str]]:
    """Describe each location's resources and spares, what it repairs and borrows, and its availability."""
    resources, spares, notes = defaultdict(list), defaultdict(list), defaultdict(list)
    for item in evaluation.resources:
        resources[item.location].append(f"{item.quantity} × " * (item.quantity > 1) + item.resource)
    for spare in evaluation.spares:
        if spare.quantity:
            spares[spare.location].append(spare.quantity)
    modes, loans = {row.id for row in case.components if row.mode}, loans_by_site(evaluation)
    ends = Counter((location, action, item in modes) for item, location, action in evaluation.plan.decisions)
    for place in (location.id for location in case.locations):
        for verb in ("repair", "discard"):
            counts = {"component": ends[place, verb, False], "mode": ends[place, verb, True]}
            if what := " and ".join(formats.count(count, noun) for noun, count in counts.items() if count):
                notes[place].append(f"{verb.capitalize()}s {what}")
        if found := resources[place]:
            count = formats.count(len(found), "resource")
            notes[place].append(f"{count}: {', '.join(found)}" if len(found) <= MOST_NAMED else count)
        if held := spares[place]:
            notes[place].append(f"{formats.count(sum(held), 'spare')} of {formats.count(len(held), 'part')}")
        if place in loans:  # The loans are over all copies, unlike the lines above.
            notes[place].append(f"Borrows {formats.significant(loans[place], 2)} spares a year in all")
    for site in evaluation.sites if evaluation.spares else ():
        notes[site.location].append(f"{formats.percent(site.availability)} {evaluation.measure} availability")
    return notes


def holdings_table(case: Case, evaluation: Evaluation, location: str) -> DataTable:
    """Tabulate the resources and spares at one copy of the location."""
    resources = {row.id: row.name for row in case.resources}
    components = {row.id: row.name for row in case.components}
    installed = (row for row in evaluation.resources if row.location == location)
    held = (row for row in evaluation.spares if row.location == location)
    rows = [
        *(("Resource", row.resource, resources.get(row.resource), row.quantity, 1) for row in installed),
        *(("Spare", row.used_in[0], components.get(row.used_in[0]), row.quantity, row.order_quantity) for row in held),
    ]
    columns = (
        Column(f"At {location}"),
        Column("Id"),
        NAME,
        Column("Quantity", "count"),
        replace(ORDER_QUANTITY, usual=1),
    )
    return DataTable(f"At {location}", columns, rows)


class PlanDiagram(QSplitter):
    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Case, Evaluation] | None = None
        self._location = ""
        self.diagram, self.holdings = NetworkDiagram(), DataView("No resources or spares stand here.")
        self.diagram.location_clicked.connect(self._list)
        self.addWidget(self.diagram)
        self.addWidget(self.holdings)
        self.setSizes([7000, 3300])

    def show_plan(self, case: Case, evaluation: Evaluation) -> None:
        self._shown = (case, evaluation)
        self.diagram.show_locations(with_all_systems(case), location_notes(case, evaluation))
        if not any(location.id == self._location for location in case.locations):
            lines = Counter(item.location for items in (evaluation.resources, evaluation.spares) for item in items)
            self._location = max((location.id for location in case.locations), key=lines.__getitem__)
        self._list(self._location)

    def _list(self, location: str) -> None:
        if self._shown is not None:
            self._location = location
            self.diagram.select({location})
            self.holdings.show_table(without_blank_columns(holdings_table(*self._shown, location)))
