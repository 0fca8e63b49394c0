"""A simulation in words and tables."""

from __future__ import annotations

from dataclasses import replace

from lorasp.results.columns import (
    LOCATION,
    PART,
    RESOURCE,
    part_cells,
)
from lorasp.results.data_tables import Column, ColumnKind, DataTable, without_blank_columns
from lorasp.results.glossary import meaning
from lorasp.results.wording import availability_note
from lorasp.simulation.estimates import Estimate, SimulatedShelf, SimulatedSite, Simulation

DIFFERENCE = "How much more the simulation finds than was calculated. Under 0, the calculation is on the safe side."
FILL_RATES = "Fill rates"
FLEET, PLACE = "Whole fleet", (LOCATION, Column("Systems", "count"))
TOO_SHORT = "The simulation ended before anything could be estimated."


def simulation_tables(simulation: Simulation) -> list[DataTable]:
    """Return the tables of availability and backorders, and of any fill rates, queues and loans."""
    systems = sum(site.systems for site in simulation.sites)
    sites = (SimulatedSite(FLEET, systems, simulation.availability, simulation.backorders), *simulation.sites)
    backorders = DataTable(
        "Backorders",
        (*PLACE, *_columns("number", 4), Column("Difference", "share", help=DIFFERENCE)),
        [(site.location, site.systems, *site.backorders, _difference(site.backorders)) for site in sites],
        "The number of LRUs that systems are waiting for at an average moment.",
    )
    loans = DataTable(
        "Loans",
        (PLACE[0], *_columns("number", 1)),
        [(FLEET, *simulation.loans_per_year)] if simulation.loans_per_year else [],
        "The spares that sites borrow from each other in a year.",
    )
    tables = (_availability(simulation, sites), backorders, _fill_rates(simulation), _testers(simulation), loans)
    return [table for table in tables if table.rows]


def _availability(simulation: Simulation, sites: tuple[SimulatedSite, ...]) -> DataTable:
    evaluation = simulation.evaluation
    rows = [(site.location, site.systems, site.availability) for site in sites]
    rows += [(f"Type {name}", systems, estimate) for name, systems, estimate in simulation.system_types]
    if evaluation.supply_availability != evaluation.operational_availability:
        other = "supply" if evaluation.measure == "operational" else "operational"
        rows.append((f"{FLEET}, {other} availability", sites[0].systems, getattr(simulation, f"{other}_availability")))
    simulated, _, calculated = _columns("availability", 2)
    downtime = Column("Difference in downtime", "share", help=DIFFERENCE)
    return DataTable(
        f"{evaluation.measure.capitalize()} availability",
        (*PLACE, simulated, _columns("share", 2)[1], calculated, downtime),
        [(*row, *up, _difference(Estimate(1 - up.simulated, 0, 1 - up.calculated))) for *row, up in rows],
        f"{availability_note(evaluation.measure)} The simulation covers {simulation.failures:,} removals in "
        f"{simulation.years:,.0f} years, with random seed {simulation.seed}.",
    )


def _fill_rates(simulation: Simulation) -> DataTable:
    def beyond_the_interval(shelf: SimulatedShelf) -> float:
        return abs(shelf.fill_rate.simulated - shelf.fill_rate.calculated) - shelf.fill_rate.half_width

    parts, shelves = part_cells(simulation.case), sorted(simulation.spares, key=beyond_the_interval, reverse=True)
    columns = (*PART[:2], LOCATION, Column("Spares", "count"), *_columns("share", 1))
    rows = [(*parts[part][:2], location, quantity, *rate) for part, location, quantity, rate in shelves]
    note = f"{meaning('fill rate')} The largest differences come first."
    return without_blank_columns(DataTable(FILL_RATES, columns, rows, note))


def _testers(simulation: Simulation) -> DataTable:
    return DataTable(
        "Queues",
        (
            *(
                RESOURCE,
                LOCATION,
                Column("Number", "count"),
                Column("Utilisation", "share", help=meaning("utilisation")),
            ),
            *(replace(column, unit="days") for column in _columns("number", 2)),
        ),
        [(*row, busy.simulated, *wait) for *row, busy, wait in simulation.resources],
        "The mean wait of a job for a tester, with the simulated utilisation.",
    )


def _columns(kind: ColumnKind, places: int) -> tuple[Column, Column, Column]:
    simulated = Column("Simulated", kind, places=places)
    return (
        simulated,
        replace(simulated, label="±", help=meaning("sampling error")),
        replace(simulated, label="Calculated"),
    )


def _difference(estimate: Estimate) -> float | None:
    return estimate.simulated / estimate.calculated - 1 if estimate.calculated > 1e-9 else None
