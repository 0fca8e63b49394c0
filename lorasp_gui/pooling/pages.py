"""The pages of a pooling study in the order of the work."""

from __future__ import annotations

from lorasp_gui.page import PageEntry

PAGES = (
    PageEntry("Items", "package-variant-closed", "lorasp_gui.pooling.editor_pages:ItemsPage", ("items", "settings")),
    PageEntry("Warehouses", "warehouse", "lorasp_gui.pooling.editor_pages:WarehousesPage", ("warehouses", "lanes")),
    PageEntry(
        "Sites", "map-marker-multiple-outline", "lorasp_gui.pooling.editor_pages:SitesPage", ("sites", "installed")
    ),
    PageEntry("Results", "chart-bell-curve-cumulative", "lorasp_gui.pooling.results:ResultsPage"),
)
