"""The pages of each kind of document, in the order of the work."""

from __future__ import annotations

from lorasp.case.fields import Tables
from lorasp.case.subjects import Subject
from lorasp.case.tables import Case
from lorasp_gui.page import PageEntry

RESULTS = "Results"
CASE_PAGES = (
    PageEntry("Product", "file-tree", "lorasp_gui.editors.product:ProductPage", ("components", "settings")),
    PageEntry("Network", "sitemap-outline", "lorasp_gui.editors.network:NetworkPage", ("locations",)),
    PageEntry(
        "Fleet",
        "train",
        "lorasp_gui.editors.fleet:FleetPage",
        ("system_types", "deployments", "configurations"),
        Subject.SYSTEM_TYPES,
    ),
    PageEntry(
        "Resources",
        "tools",
        "lorasp_gui.editors.resources:ResourcesPage",
        ("resources", "needs", "resource_sites", "cost_factors"),
    ),
    PageEntry("Exclusions", "table-cancel", "lorasp_gui.editors.exclusions:ExclusionsPage", ("options", "pins")),
    PageEntry(RESULTS, "chart-bell-curve-cumulative", "lorasp_gui.results.page:ResultsPage"),
    PageEntry("Studies", "flask-outline", "lorasp_gui.studies.page:StudiesPage", ("pins",)),
    PageEntry("Features", "tune-variant", "lorasp_gui.editors.subjects_page:SubjectsPage", ("settings",)),
)


def pages_of(content: Tables) -> tuple[PageEntry, ...]:
    if isinstance(content, Case):
        return CASE_PAGES
    from lorasp_gui.pooling.pages import PAGES

    return PAGES
