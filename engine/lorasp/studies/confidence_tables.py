"""A confidence study in words and tables."""

from __future__ import annotations

from dataclasses import replace

from lorasp.results.data_tables import Column, DataTable, yearly
from lorasp.results.tables import availability_column, part_names
from lorasp.results.wording import Digits, availability_note, chance_in_words, percent, plain_digits, short_money
from lorasp.studies.confidence_result import Confidence, TargetChance

ITEMS, TARGETS, COST, BAND = "Parts that matter most", "Chance by target", "Spread of cost", "Band round the frontier"
COMMON = "All parts at once"
TOO_SHORT = "The study ended before its first draws."
SPREAD_LABELS = ("As entered", "Mean", "5th percentile", "Median", "95th percentile")


def confidence_headline(study: Confidence, digits: Digits = plain_digits) -> str:
    currency, availability = study.case.settings.currency, study.availability
    targets = f"{percent(study.target, digits)} {study.evaluation.measure} availability"
    targets += " and all minimum availabilities" * (len(study.targets) > 1)
    sentences = [
        f"The chance of {targets} is {chance_in_words(study.chance, study.sampling_error, digits)} "
        f"({digits(study.draws, 0)} draws, seed {study.seed}).",
        f"Nine draws in ten give {percent(availability.low, digits)} to {percent(availability.high, digits)}, "
        f"and cost {short_money(study.cost.low, None, digits)} to {short_money(study.cost.high, currency, digits)} "
        "a year.",
    ]
    if study.overload_chance:
        sentences.append(f"In {digits(100 * study.overload_chance, 1)}% a tester has more work than hours.")
    return " ".join(sentences + ["Stopped early."] * study.stopped)


def confidence_tables(study: Confidence) -> list[DataTable]:
    """The parts, the targets and the cost, and the band if the study has one."""
    cost = yearly("Total cost", study.case.settings.currency)
    note = "Repairs, discards and moves follow the failures. The plan's spares and resources stay as they are."
    tables = (_items(study), _targets(study), DataTable(COST, _spread_columns(cost), [study.cost], note), _band(study))
    return [table for table in tables if table.rows]


def _spread_columns(figure: Column) -> tuple[Column, ...]:
    return tuple(replace(figure, label=label) for label in SPREAD_LABELS)


def _items(study: Confidence) -> DataTable:
    names = part_names(study.case)
    return DataTable(
        ITEMS,
        (
            *(Column("Part"), Column("Name"), Column("Error factor", "number", places=2)),
            Column("Rate times", "number", places=2, help="The 95th percentile of its failure rate, over the entered."),
            Column("Availability lost", "share", places=2, help="By the fleet, in points."),
            yearly("Extra cost", study.case.settings.currency),
        ),
        [(part or COMMON, names.get(part or ""), *figures) for part, _, *figures in study.items],
        "What is lost if one part alone fails at the 95th percentile of its rate. Better data pays most at the top.",
    )


def _targets(study: Confidence) -> DataTable:
    def name(row: TargetChance) -> str:
        return row.location or (f"Type {row.system_type}" if row.system_type else "Whole fleet")

    figure = availability_column(study.evaluation.measure)
    return DataTable(
        TARGETS,
        (Column("Systems"), Column("Target", "availability"), Column("Chance", "share"), *_spread_columns(figure)),
        [(name(row), row.target, row.chance, *row.availability) for row in study.targets],
        availability_note(study.evaluation.measure),
    )


def _band(study: Confidence) -> DataTable:
    figure, cost = availability_column(study.evaluation.measure), yearly("Total cost", study.case.settings.currency)
    return DataTable(
        BAND,
        (cost, *_spread_columns(figure), Column("Chance", "share", places=0, help="Of meeting the study's targets.")),
        [(point.cost.entered, *point.availability, point.chance) for point in study.band],
        "The availability of plans on the frontier, which are not hedged. Each has few draws, so these are rough.",
    )
