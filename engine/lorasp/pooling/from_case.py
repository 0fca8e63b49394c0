"""A pooling study that starts from a case, and lanes for the pairs of warehouses that have none."""

from __future__ import annotations

import itertools
import math
from dataclasses import replace

import numpy as np

from lorasp.case.problems import refusal
from lorasp.case.subjects import Subject, subjects_used
from lorasp.case.tables import HOURS_PER_YEAR, Case
from lorasp.model.arrays import Model, Network
from lorasp.model.axes import REPAIR, Floats, ratio
from lorasp.model.checks import checked_model
from lorasp.pooling.checks import MOST_WAREHOUSES, missing_pairs
from lorasp.pooling.tables import Installed, Item, Lane, Site, Study, StudySettings, Warehouse

MOST_INSTALLED_ROWS = 200_000
TURNAROUNDS = {"repair_days": "repair", "vendor_repair_days": "vendor repair", "purchase_days": "purchase"}
LEFT_OUT = {
    Subject.OPERATIONAL: "replacement times, logistic delay and planned downtime",
    Subject.SYSTEM_TYPES: "the types' own minimum availability",
    Subject.REDUNDANCY: "redundancy, so every missing unit counts",
    Subject.DUTY: "the time of a test, though every removal counts in the MTBF",
    Subject.OVERHAULS: "the time of an overhaul, though each counts in the MTBF",
    Subject.OWNED: "owned spares, so all are paid for",
    Subject.TESTERS: "queues for testers",
    Subject.LUMPS: "lumps, so units come off one at a time",
    Subject.ORDER_QUANTITIES: "order quantities",
    Subject.CRITICALITY: "criticality, so every missing unit counts",
    Subject.FILL_RATES: "least fill rates",
    Subject.MODES: "the modes' own repair times, though every removal counts in the MTBF",
    Subject.LENDING: "loan times and costs, since it has lanes of its own",
}


def with_missing_lanes(study: Study, hours: float, cost: float | None) -> Study:
    added = (Lane(from_=one, to=other, hours=hours, cost=cost) for one, other in missing_pairs(study))
    return replace(study, lanes=(*study.lanes, *added))


class CaseOutline:
    """What a case gives a study. Raises InputError if the case has errors."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._model, _ = checked_model(case, costs_only=True)
        self._network, product = self._model.network, self._model.product
        self._lrus: dict[int, list[int]] = {}  # By part: the positions that share one stock.
        for lru in product.lrus.tolist():
            self._lrus.setdefault(int(product.part[lru]), []).append(lru)

    @property
    def item_count(self) -> int:
        return len(self._lrus)

    def suggested_target(self, availability: float) -> float:
        """Return an item's target that allows as many units waiting, over all items, as this one of the case."""
        ceiling = float(np.exp(-self._model.fleet.unavoidable_loss) @ self._model.group_share)
        availability = min(availability / ceiling, 1 - 1e-9)
        systems = float(self._network.systems @ self._network.copies)
        return 1 / (1 - systems * math.log(max(availability, 1e-9)) / max(1, self.item_count))

    @property
    def left_out(self) -> str:
        """A sentence on what the case has and a study cannot hold."""
        words = [LEFT_OUT[subject] for subject in subjects_used(self._case) if subject in LEFT_OUT]
        return f"The study leaves out: {'; '.join(['repair decisions, resources and transport', *words])}."

    def echelons(self) -> dict[int, tuple[list[str], int]]:
        """Return, for each depth down to which locations may be warehouses, its rows' ids and the warehouses in all."""
        network = self._network
        return {
            depth: (
                [network.ids[row] for row in rows if network.depth[row] == depth],
                int(network.copies[rows].sum()),
            )
            for depth in sorted(set(network.depth[network.stocks].tolist())) or [0]
            for rows in [_warehouse_rows(network, depth)[0]]
        }

    def central(self, depth: int) -> str | None:
        """Return the warehouse through which the case supplies all the others, if there is one."""
        network = self._network
        top, *others = _warehouse_rows(network, depth)[0]
        return network.ids[top] if network.copies[top] == 1 and all(row < network.end[top] for row in others) else None

    def study(self, depth: int) -> Study:
        """Make a study without lanes or target. Each copy of a stocking location down to this depth is a warehouse."""
        case, network = self._case, self._network
        rows, home = _warehouse_rows(network, depth)
        remedy = "Choose a higher echelon, or leave locations out of the case."
        if (count := network.copies[rows].sum()) > MOST_WAREHOUSES:
            raise refusal(f"That makes {count:,.0f} warehouses; the limit is {MOST_WAREHOUSES}.", remedy)
        if sum(network.copies[above] for above in home.values()) * self.item_count > MOST_INSTALLED_ROWS:
            raise refusal(f"That makes over {MOST_INSTALLED_ROWS:,} pairs of an item and a site.", remedy)
        taken = set(network.ids)
        names = {row: _copy_names(network.ids[row], int(network.copies[row]), taken) for row in rows}
        in_hours = case.settings.filled("usage_unit") == "hours"
        sites, places = [], []
        for row, above in home.items():
            # The copies of a site that ask the same warehouse become one site.
            own = names.get(row) or _copy_names(network.ids[row], len(names[above]), taken)
            hours = float(network.hours[row]) if in_hours else HOURS_PER_YEAR
            for name, warehouse in zip(own, names[above], strict=True):
                sites.append(Site(id=name, warehouse=warehouse, operating_hours_per_year=hours))
                places.append((row, network.copies[row] / len(own), hours))
        items, installed = [], []
        for part, lrus in self._lrus.items():
            units, running, removals = self._demand(lrus, places)
            mtbf = _tidy(running.sum() / removals.sum()) if removals.any() else None
            items.append(item := replace(_item(case, self._model, part, lrus), mtbf_hours=mtbf))
            for site, count, own_mtbf in zip(sites, units.tolist(), ratio(running, removals).tolist(), strict=True):
                differs = own_mtbf and not math.isclose(own_mtbf, mtbf or 0)
                if count:
                    installed.append(
                        Installed(
                            item=item.id,
                            site=site.id,
                            units=round(count),
                            mtbf_hours=_tidy(own_mtbf) if differs else None,
                        )
                    )
        return Study(
            settings=StudySettings(
                name=f"{case.settings.name}, pooled" if case.settings.name else None,
                note=self.left_out,
                currency=case.settings.currency,
                holding_rate=case.settings.holding_rate,
            ),
            warehouses=tuple(
                Warehouse(id=name, name=case.locations[network.rows[row]].name) for row in rows for name in names[row]
            ),
            sites=tuple(sites),
            items=tuple(items),
            installed=tuple(installed),
        )

    def _demand(self, lrus: list[int], places: list[tuple[int, float, float]]) -> tuple[Floats, Floats, Floats]:
        """Return a part's units, their hours and its removals at each site, given as its row, copies and hours."""
        model, fleet = self._model, self._model.fleet
        rows, copies, hours = map(np.array, zip(*places, strict=True))
        fitted = fleet.quantity[model.product.family[lrus]].sum(axis=0) * fleet.systems
        units = np.bincount(fleet.location, fitted, len(model.network))[rows] * copies
        return units, units * hours, model.removals[lrus].sum(axis=0)[rows] * copies


def _warehouse_rows(network: Network, depth: int) -> tuple[list[int], dict[int, int]]:
    """Return the rows that become warehouses, and for each row with systems the nearest of them at or above it."""
    holds = network.stocks & (network.depth <= depth)
    home = {}
    for row in network.systems.nonzero()[0].tolist():
        above = row
        while above >= 0 and not holds[above]:
            above = int(network.parent[above])
        home[row] = above if above >= 0 else row
    return sorted({*holds.nonzero()[0].tolist(), *home.values()}), home


def _copy_names(name: str, copies: int, taken: set[str]) -> list[str]:
    if copies == 1:
        return [name]
    joint = " "
    while not taken.isdisjoint(names := [f"{name}{joint}{number}" for number in range(1, copies + 1)]):
        joint += "#"
    taken.update(names)
    return names


def _item(case: Case, model: Model, part: int, lrus: list[int]) -> Item:
    product = model.product
    positions = [case.components[product.rows[position]] for position in product.positions[part]]
    first, price = case.components[product.rows[lrus[0]]], float(product.price[part])
    repairs, outsourced = model.allowed[lrus, :, REPAIR], model.network.outsourced
    is_open = (repairs[:, ~outsourced].any(), repairs[:, outsourced].any(), True)
    turnarounds = itertools.compress(TURNAROUNDS.items(), is_open)
    times = ((getattr(row, field), words) for field, words in turnarounds for row in positions)
    days, source = next((time for time in times if time[0]), (None, ""))
    notes = [f"The repair time is the case's {source} time, without transport."] if days else []
    own_holding = any(row.holding_cost_per_year is not None for row in positions)
    if own_holding:
        price = float(product.holding[part]) / case.settings.filled("holding_rate")
        notes.append("The price is set so that it gives the case's own holding cost.")
    return Item(
        id=first.id,
        name=first.name,
        note=" ".join(notes) or None,
        price=_tidy(price),
        repair_hours=_tidy(24 * days) if days else None,
    )


def _tidy(value: float) -> float | None:
    """Round off the last digits that arithmetic leaves behind, and turn NaN into a blank."""
    return None if math.isnan(value) else float(f"{value:.12g}")
