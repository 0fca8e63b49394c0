"""What the case-3 files in tests/data/released hold. Between them, its rows give a value to every field."""

from lorasp import (
    Case,
    Component,
    Configuration,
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
from lorasp.case.tables import CostFactors

# fmt: off
SETTINGS = Settings(
    name="Ferries, format 3", currency="NOK", target_availability=0.93, holding_rate=0.18, target_measure="operational",
    planned_downtime=0.01, usage_unit="hours", life_years=20, discount_rate=0.04, mtbf_error_factor=1.8,
    guess_error_factor=2.5, prediction_error_factor=2.2, supplier_error_factor=1.7, field_error_factor=1.3,
    common_error_factor=1.1, min_fill_rate=0.6, note="Two lines,\nand =no formula.", extra={"Contract": "007"},
)
LOCATIONS = (
    Location(id="maker", name="The maker", outsourced=True, stocks_spares=False),
    Location(
        id="yard", name="Verft på Ås", parent="maker", ship_days=9, return_days=11, move_cost=250, buys=True,
        repair_cost_factor=1.25, extra_repair_days=3, guessed="ship_days", note="Ask Kari.",
    ),
    Location(
        id="north", parent="yard", count=2, operating_hours_per_year=5000, ship_days=6, return_days=7, discards=False,
        logistic_delay_hours=4, lending_days=0.5, lending_cost=60, min_availability=0.9,
    ),
    Location(
        id="south", parent="yard", systems=3, operating_hours_per_year=4000, ship_days=5, return_days=5,
        lending_days=1, lending_cost=90,
    ),
)
COMPONENTS = (
    Component(
        id="drive", name="Drive", quantity=1, part_number="00417", mtbf_hours=3000, price=30000, repair_cost=1500,
        repair_days=12, vendor_repair_cost=5200, vendor_repair_days=40, scrap_rate=0.05, discard_cost=31000,
        purchase_days=120, move_cost=80, replace_hours=5, duty=0.9, no_fault_found=0.15, test_cost=300, test_days=2,
        overhaul_interval_hours=20000, overhaul_cost=4000, overhaul_days=25, owned=2, mtbf_source="prediction",
        note="The main drive.", extra={"Supplier": "Ås & Co", "criticality": "A"},
    ),
    Component(
        id="board", parent="drive", mtbf_hours=9000, price=4000, holding_cost_per_year=650, repair_cost_share=0.2,
        repair_days=8, vendor_repair_cost_share=0.45, vendor_repair_days=30, purchase_days=60, mtbf_error_factor=2.4,
    ),
    Component(id="casing", parent="drive", quantity=2.5, never_fails=True),
    Component(id="leak", parent="drive", mode="failure", mtbf_hours=12000, repair_cost=700, repair_days=4),
    Component(id="reset", parent="drive", mode="in_place", mtbf_hours=15000, repair_cost=40, replace_hours=1),
    Component(id="sound", parent="drive", mode="no_fault"),
    Component(id="rebuild", parent="drive", mode="overhaul"),
    Component(
        id="pump", quantity=3, required=2, standby=True, mtbf_hours=8000, price=2500, repair_cost=600, repair_days=10,
        purchase_days=45, owned=9, mtbf_source="supplier", guessed="price",
    ),
    Component(
        id="filter", quantity=2, mtbf_hours=6000, price=120, purchase_days=30, variance_to_mean=2.5, order_quantity=6,
        criticality=0.4, min_fill_rate=0.85, mtbf_source="guess", repair_cost=400, repair_days=5,
    ),
)
CASE = Case(
    settings=SETTINGS,
    locations=LOCATIONS,
    components=COMPONENTS,
    resources=(
        Resource(
            id="bench", name="Test bench", cost_per_year=9000, hours_per_year=130, max_utilisation=0.8, max_units=3,
            guessed="cost_per_year", note="One shift.",
        ),
        Resource(id="press", cost_per_year=1200),
    ),
    needs=(
        Need(component="drive", resource="bench", action="repair", hours=14, name="Run-in", note="With load."),
        Need(component="pump", resource="press"),
        Need(component="board", resource="press", action="discard"),
    ),
    resource_sites=(
        ResourceSite(resource="bench", location="yard", cost_per_year=8000, max_units=2, name="Hall 2"),
        ResourceSite(resource="bench", location="north", allowed=False, note="No room."),
    ),
    options=(
        Option(component="pump", location="south", action="repair", cost=550, days=6, success=0.7, name="By the crew"),
        Option(component="board", location="yard", action="repair", allowed=False, reason="Warranty", note="To 2030."),
    ),
    system_types=(
        SystemType(id="fast", name="Fast ferry", planned_downtime=0.02, min_availability=0.88, note="Built in 2019."),
    ),
    deployments=(
        Deployment(location="north", system_type="fast", systems=2, operating_hours_per_year=5500, name="A", note="B"),
    ),
    configurations=(
        Configuration(component="pump", system_type="fast", quantity=4, required=3, name="Long hull", note="Since B."),
    ),
    pins=(
        Pin(location="yard", component="drive", action="repair", name="Policy", note="Agreed."),
        Pin(location="yard", component="pump", quantity=1),
        Pin(location="yard", resource="press", installed=True),
    ),
    cost_factors=(
        CostFactors(
            resource="bench", purchase_price=60000, life_years=12, residual_value=6000, cost_of_capital=0.05,
            operating_cost_per_year=1800, maintenance_cost_per_year=1050, name="Offer 12", note="Without freight.",
        ),
        CostFactors(component="drive", labour_hours=14, labour_rate=75, materials_cost=450),
        CostFactors(life_years=15, residual_share=0.1, cost_of_capital=0.06, risk_rate=0.02, storage_rate=0.04),
    ),
    extra={"Reviews": [{"By": "Kari", "Round": 2}]},
)
# fmt: on
