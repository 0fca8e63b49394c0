"""A pooling result as a workbook, which also carries the study so that it opens again."""

from __future__ import annotations

from dataclasses import replace

from lorasp.files.disk import FilePath
from lorasp.files.workbook.charts import Chart
from lorasp.files.workbook.indexed_book import write_topics
from lorasp.files.workbook.layout import Block, Topic, Words
from lorasp.pooling import result_tables as tables
from lorasp.pooling import wording
from lorasp.pooling.result import StudyResult


def write_pool_workbook(result: StudyResult, path: FilePath) -> None:
    sentences = filter(None, (wording.headline(result), wording.saving_headline(result)))
    figures = Block(replace(tables.summary_table(result), title="All figures"), is_upright=True)
    front: list[Block | Words] = [Words(" ".join(sentences), "answer"), figures]
    saving = Chart("bar", (3, 4), "Yearly cost at the same number of units waiting")
    sheets = {
        ("Allocation", "How many spares does each warehouse hold?"): [Block(tables.allocation_table(result))],
        ("Items", "What does each item cost, and what availability does it get?"): [
            Block(tables.items_table(result)),
            Block(tables.cost_table(result), Chart("stacked", (1, 2, 3), "Yearly cost by item")),
            Block(tables.evaluation_table(result)),
        ],
        ("Who supplies whom", "Which warehouses meet the failures of each region?"): [
            Block(tables.supply_table(result))
        ],
        ("Cost against availability", "What would a spare more or fewer give?"): [Block(tables.curves_table(result))],
        ("Saving over two echelons", "What does pooling save over supply from a central warehouse?"): [
            Block(tables.comparison_table(result), saving),
            Block(tables.two_echelon_table(result)),
        ],
    }
    title = result.study.settings.name or "Pooling study"
    topics = [Topic("Summary", "What does the pool cost, and what does it save?", front, title)]
    topics += [Topic(*names, blocks) for names, blocks in sheets.items() if blocks[0].table.rows]
    write_topics(path, topics, result.study)
