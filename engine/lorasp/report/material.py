"""What every section is written from, and the blocks that a table of the engine's becomes."""

from __future__ import annotations

from dataclasses import dataclass, replace

from lorasp.case.tables import Case
from lorasp.report.blocks import Blocks, Heading, Paragraph, Table
from lorasp.results.data_tables import DataTable, in_brief
from lorasp.results.evaluation import Evaluation
from lorasp.results.number_formats import Digits, counted, short_money
from lorasp.results.result import Result
from lorasp.studies.decisions.appraisal import Appraisal
from lorasp.studies.findings import Findings
from lorasp.studies.summary import Summary

EXCERPT = 10  # A ranked list shows so many rows, and the workbook has them all.


@dataclass(frozen=True, slots=True)
class Material:
    findings: Findings
    appraisal: Appraisal
    summary: Summary
    digits: Digits

    @property
    def result(self) -> Result:
        return self.findings.result

    @property
    def case(self) -> Case:
        return self.result.case

    @property
    def evaluation(self) -> Evaluation:
        return self.result.evaluation

    def count(self, amount: int, noun: str, plural: str = "") -> str:
        return counted(amount, noun, plural, self.digits)

    def money(self, amount: float) -> str:
        return short_money(amount, self.case.settings.currency, self.digits)

    def excerpt(self, table: DataTable, rows: int = EXCERPT) -> DataTable:
        """The first rows of a ranked table, without totals, which would be taken for those of the whole.

        A table with only two more rows is not worth cutting.
        """
        if len(table.rows) <= rows + 2:
            return table
        note = f"{table.note} These are the first {rows} of {self.digits(len(table.rows), 0)}.".strip()
        return DataTable(table.title, tuple(replace(c, summed=False) for c in table.columns), table.rows[:rows], note)


def listed(table: DataTable, *, whole: bool = False) -> Blocks:
    """The blocks of a table under its note. A table without rows gives none."""
    if table.rows:
        yield Paragraph(table.note, "Note")
        yield Table(in_brief(table), whole)


def titled(table: DataTable, *, whole: bool = False) -> Blocks:
    """The blocks of a table under its title and its note. A table without rows gives none."""
    if table.rows:
        yield Heading(table.title)
        yield from listed(table, whole=whole)
