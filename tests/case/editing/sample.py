"""A small case with a row in every table, without and with system types."""

from dataclasses import replace

from lorasp.case.tables import (
    Case,
    Component,
    Configuration,
    CostFactors,
    Deployment,
    Location,
    Need,
    Option,
    Pin,
    Resource,
    ResourceSite,
    Settings,
    SystemType,
)

DATA = {"repair_cost": 100, "repair_days": 10, "purchase_days": 60}
PUMPS = Case(
    settings=Settings(name="Pumps", currency="EUR"),
    locations=(
        Location(id="Depot"),
        Location(id="Base", parent="Depot", count=2, ship_days=5, return_days=5),
        Location(id="Ship", parent="Base", count=3, systems=1, ship_days=2, return_days=2),
    ),
    components=(
        Component(id="Pump", price=5000, extra={"Supplier": "Acme"}, **DATA),
        Component(id="Motor", parent="Pump", mtbf_hours=3000, price=900, **DATA),
        Component(id="Seal", parent="Pump", quantity=2, mtbf_hours=12000, price=40, **DATA),
        Component(id="Fan", mtbf_hours=8000, price=700, **DATA),
    ),
    resources=(Resource(id="Bench", cost_per_year=2000),),
    needs=(Need(component="Motor", resource="Bench"),),
    resource_sites=(ResourceSite(resource="Bench", location="Base", cost_per_year=2500),),
    options=(Option(component="Motor", location="Ship", action="repair", allowed=False, reason="No room"),),
    pins=(Pin(component="Pump", location="Ship", quantity=1),),
    cost_factors=(CostFactors(component="Motor", labour_hours=2, labour_rate=50),),
)
FLEET = replace(
    PUMPS,
    system_types=(SystemType(id="A"), SystemType(id="B")),
    deployments=(Deployment(location="Ship", system_type="A", systems=2),),
    configurations=(Configuration(component="Fan", system_type="A", quantity=2),),
)
MODES = replace(
    PUMPS,
    components=(
        replace(PUMPS.components[0], mtbf_hours=1000, overhaul_interval_hours=20000, overhaul_cost=800),
        Component(id="Leak", parent="Pump", mode="failure", mtbf_hours=4000),
        Component(id="Refit", parent="Pump", mode="overhaul"),
        *PUMPS.components[1:],
    ),
    needs=(*PUMPS.needs, Need(component="Leak", resource="Bench")),
)
