"""A confidence study in words and tables."""

from __future__ import annotations

from dataclasses import replace

from lorasp.results.columns import PART, availability_column, part_cells
from lorasp.results.data_tables import Column, DataTable, without_blank_columns, yearly
from lorasp.results.glossary import meaning
from lorasp.results.wording import availability_note
from lorasp.studies.uncertainty.confidence_result import Confidence, TargetChance

ITEMS, TARGETS, COST, BAND = "Parts that matter most", "Chance by target", "Spread of cost", "Risk along the frontier"
COMMON = "All parts at once"
TOO_SHORT = "The study ended before its first trials."
SPREAD = {
    "As entered": "If every MTBF is as it was entered.",
    "Mean": "Over all trials.",
    "5th percentile": "One trial in twenty comes out lower.",
    "Median": "Half of the trials come out lower.",
    "95th percentile": "One trial in twenty comes out higher.",
}
BAD_CASE = "There is one chance in twenty that the part fails more often than this."


def confidence_tables(study: Confidence) -> list[DataTable]:
    """Return the tables of the parts, the targets and the cost, and that of the band if the study has one."""
    cost = yearly("Total cost", study.case.settings.currency)
    note = "Repairs, discards and transport follow the failures. The plan's spares and resources stay as they are."
    tables = (_items(study), _targets(study), DataTable(COST, _spread_columns(cost), [study.cost], note), _band(study))
    return [table for table in tables if table.rows]


def _spread_columns(figure: Column) -> tuple[Column, ...]:
    return tuple(replace(figure, label=label, help=help) for label, help in SPREAD.items())


def _items(study: Confidence) -> DataTable:
    parts = part_cells(study.case)
    columns = (
        *(*PART, Column("Error factor", "number", help=meaning("error factor"), places=2)),
        Column("Failures in a bad case", "number", "× entered", help=BAD_CASE, places=2),
        Column("Availability lost", "share", help="By the fleet in that case, in percentage points.", places=2),
        yearly("Extra cost", study.case.settings.currency, help="Of repairs, discards and transport in that case."),
    )
    rows = [(*(parts[part] if part else (COMMON, None, None)), *figures) for part, _, *figures in study.items]
    note = "What is lost if one part alone fails much more often than entered. Better data pays most at the top."
    return without_blank_columns(DataTable(ITEMS, columns, rows, note))


def _targets(study: Confidence) -> DataTable:
    def name(row: TargetChance) -> str:
        return row.location or (f"Type {row.system_type}" if row.system_type else "Whole fleet")

    figure = availability_column(study.evaluation.measure)
    return DataTable(
        TARGETS,
        (Column("For"), Column("Target", "availability"), Column("Chance", "share"), *_spread_columns(figure)),
        [(name(row), row.target, row.chance, *row.availability) for row in study.targets],
        f"{availability_note(study.evaluation.measure)} "
        f"The study has {study.draws:,} trials, with random seed {study.seed}.",
    )


def _band(study: Confidence) -> DataTable:
    figure, cost = availability_column(study.evaluation.measure), yearly("Total cost", study.case.settings.currency)
    return DataTable(
        BAND,
        (cost, *_spread_columns(figure), Column("Chance", "share", places=0, help="Of meeting the study's targets.")),
        [(point.cost.entered, *point.availability, point.chance) for point in study.band],
        "How the availability of the cheapest plans spreads, without a safety margin. Each has few trials, so the "
        "figures are rough.",
    )
