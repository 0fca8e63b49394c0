"""What there is to see of a plan: the engineer's questions, and the tables and charts that answer each."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lorasp.case.tables import Case
from lorasp.results import lending_tables, mode_tables, provisioning, tables
from lorasp.results import programme_tables as programme
from lorasp.results.data_tables import DataTable
from lorasp.results.evaluation import Evaluation
from lorasp.results.life_cycle import life_cycle_table
from lorasp.results.result import Stage
from lorasp.results.smr_codes import smr_table
from lorasp.results.wording import lagging_sites
from lorasp_gui.results.bar_charts import BarChart

DECISIONS, NETWORK, AGAINST_TODAY, CHECKS = "Decisions", "On the network", "Against today", "Checks"
TO_BUY, BY_KIND, AGAINST_USUAL, BY_SITE = "To buy", "By kind", "Against the usual practice", "By site"
BY_LOCATION, HOW_SURE = "By location", "How sure is this?"
NO_SPARES = "This plan holds no spares."


@dataclass(frozen=True, slots=True)
class ShownPlan:
    case: Case
    evaluation: Evaluation
    target: float | None  # This is None for a LORA, which has no spares and so no availability.
    plans: Sequence[Stage]  # The plans to set side by side, this one among them.
    today: Evaluation | None
    has_today: bool  # This is also true of a draft, which has no figures.
    is_point: bool  # The plan is a point of the frontier, and so not the plan that the checks are about.

    @property
    def has_spares(self) -> bool:
        return self.target is not None


class Subject(NamedTuple):
    """What the user has selected, to ask why or to pin."""

    kind: str  # "decision", "stock" or "resource".
    id: str
    location: str | None = None


@dataclass(frozen=True, eq=False)
class View:
    """One table or chart of a plan, and when it is offered."""

    title: str
    table: Callable[[ShownPlan], DataTable] | None = None  # Without a table, the view has a widget of its own.
    # It is asked of every view for each plan, so it must be quick.
    when: Callable[[ShownPlan], object] = lambda plan: True
    chart: Callable[[BarChart, ShownPlan], None] | None = None
    subject: Callable[[ShownPlan, DataTable, int], Subject] | None = None  # It gives the subject of a row.
    alarms: Callable[[ShownPlan], list[int]] = lambda plan: []  # It gives the rows to mark.
    empty_text: str = ""


def _of(table: Callable[[Case, Evaluation], DataTable]) -> Callable[[ShownPlan], DataTable]:
    return lambda plan: table(plan.case, plan.evaluation)


def _part(plan: ShownPlan, table: DataTable, row: int) -> Subject:
    component = table.rows[row][0]
    return Subject(
        "stock", component, next((s.location for s in plan.evaluation.spares if component in s.used_in), None)
    )


def _shelf(plan: ShownPlan, _table: DataTable, row: int) -> Subject:
    spare = plan.evaluation.spares[row]
    return Subject("stock", spare.used_in[0], spare.location)


def _lagging(plan: ShownPlan) -> list[int]:
    lagging = lagging_sites(plan.evaluation, plan.target or 0.0)
    return [row for row, site in enumerate(plan.evaluation.sites) if site in lagging]


REPAIRS = (View(DECISIONS), View(NETWORK), View("SMR codes", lambda plan: smr_table(plan.case, plan.evaluation.plan)))
EQUIPMENT = (
    View(
        "Resources",
        _of(tables.resources_table),
        lambda plan: plan.case.resources,
        subject=lambda plan, table, row: Subject("resource", table.rows[row][1], table.rows[row][0]),
        empty_text="This plan needs no resources.",
    ),
    View(
        "Workload",
        _of(programme.testers_table),
        lambda plan: plan.evaluation.plan.resources,
        lambda chart, plan: chart.show_testers(plan.evaluation),
        lambda plan, table, row: Subject("resource", *programme.testers_of(plan.evaluation)[row][:2]),
    ),
)
SPARES = (
    View("Recommended spares", _of(provisioning.recommended_table), subject=_part, empty_text=NO_SPARES),
    View(BY_LOCATION, _of(tables.spares_table), subject=_shelf, empty_text=NO_SPARES),
    View(TO_BUY, _of(provisioning.purchases_table), subject=_part, empty_text=NO_SPARES),
    View(
        "Rebalancing",
        lambda plan: provisioning.moves_table(plan.case, plan.evaluation, plan.today or plan.evaluation),
        lambda plan: plan.today and plan.today.spares,
        empty_text="Today's spares stand where this plan needs them.",
    ),
    View("Loans by site", _of(lending_tables.site_loans_table), lambda plan: plan.evaluation.loans),
    View(
        "Lent parts",
        _of(lending_tables.lent_parts_table),
        lambda plan: plan.evaluation.loans or plan.evaluation.plan.not_lent,
    ),
)
COSTS = (
    View(BY_KIND, _of(tables.cost_table), chart=lambda chart, plan: chart.show_cost_kinds(plan.case, plan.evaluation)),
    View(
        "By component",
        _of(tables.drivers_table),
        chart=lambda chart, plan: chart.show_cost_drivers(plan.case, plan.evaluation),
        subject=lambda plan, table, row: Subject("decision", table.rows[row][0]),
    ),
    View("By cause", _of(mode_tables.causes_table), lambda plan: plan.evaluation.causes),
    View("By mode", _of(mode_tables.modes_table), lambda plan: any(row.mode for row in plan.case.components)),
    View(
        AGAINST_USUAL,
        lambda plan: tables.plans_table(plan.case, plan.plans),
        lambda plan: len(plan.plans) > 1,
        lambda chart, plan: chart.show_costs(plan.plans, plan.case.settings.currency),
    ),
    View(AGAINST_TODAY, when=lambda plan: plan.has_today and not plan.is_point),
    View(
        "Life cycle",
        lambda plan: life_cycle_table(plan.case, plan.plans),
        lambda plan: plan.case.settings.life_years,
    ),
)
AVAILABILITY = (
    View(
        BY_SITE,
        _of(tables.sites_table),
        chart=lambda chart, plan: chart.show_downtime_drivers(plan.case, plan.evaluation),
        alarms=_lagging,
    ),
    View("By type", _of(programme.types_table), lambda plan: plan.evaluation.system_types),
    View(
        "Downtime by site",
        lambda plan: programme.site_downtime_table(plan.evaluation),
        lambda plan: plan.evaluation.site_downtime,
        lambda chart, plan: chart.show_site_downtime(plan.evaluation),
    ),
    View(
        "Downtime by LRU",
        _of(programme.lru_downtime_table),
        lambda plan: plan.evaluation.lru_downtime,
        lambda chart, plan: chart.show_downtime_drivers(plan.case, plan.evaluation),
    ),
    View(
        "Under the least fill rate",
        _of(programme.underfilled_table),
        lambda plan: plan.evaluation.underfilled,
    ),
)
QUESTIONS = {
    "Where to repair": REPAIRS,
    "What to install": EQUIPMENT,
    "What to stock": SPARES,
    "What it costs": COSTS,
    "How available it is": AVAILABILITY,
    HOW_SURE: (View(CHECKS, when=lambda plan: not plan.is_point),),
}
VIEWS = {view.title: view for views in QUESTIONS.values() for view in views}


def views_of(plan: ShownPlan) -> list[View]:
    """Return the views that have something to say of this plan."""
    absent = () if plan.has_spares else (*SPARES, *AVAILABILITY)
    return [view for view in VIEWS.values() if view not in absent and view.when(plan)]
