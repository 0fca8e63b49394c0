"""The first two pages: the summary for a manager, and the contents."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QDate, QLocale, QRectF, QSizeF, Qt

from lorasp._version import __version__
from lorasp.results import provisioning, wording
from lorasp.results.evaluation import cash_for
from lorasp.results.life_cycle import cash_in_words, life_in_words
from lorasp.results.tables import units_installed
from lorasp.studies import item_tables
from lorasp.studies.findings import SECTIONS, Findings
from lorasp.studies.steps import named_plans
from lorasp.studies.today import verdict
from lorasp_gui import formats, theme
from lorasp_gui.report import prose
from lorasp_gui.report.blocks import LINE, Steps, bar_lines, bars
from lorasp_gui.report.logo import logo_image
from lorasp_gui.report.page_writer import BOTTOM, LEFT, WIDTH, Heading, Paper, Style
from lorasp_gui.results.bar_charts import BarChart

LOGO = QSizeF(1500, 480)
FIGURES_HEIGHT = 560
MOST_WARNINGS = 2


def summary(paper: Paper, findings: Findings) -> Steps:
    result, settings = findings.result, findings.settings
    if not (logo := logo_image(settings.logo)).isNull():
        size = QSizeF(logo.size()).scaled(LOGO, Qt.AspectRatioMode.KeepAspectRatio)
        paper.picture(size.height(), lambda painter, area: painter.drawImage(QRectF(area.topLeft(), size), logo))
    paper.paragraph("Level of repair analysis (LORA) report", Style(10, "accent", bold=True))
    paper.paragraph(wording.shortened(findings.title, 120), Style(20, bold=True))
    date = QLocale().toString(QDate.currentDate(), "d MMMM yyyy")
    credits = (wording.shortened(settings.author), date, f"LORASP {__version__}")
    paper.paragraph(" · ".join(filter(None, credits)), Style(9, "muted"))
    _key_figures(paper, list(_figures(findings)))
    paper.paragraph(prose.lead(result), Style(10, bold=True))
    for sentence in _conclusions(findings):
        paper.paragraph(wording.shortened(sentence, 500), bullet=True)
    warnings = wording.further_warnings(result)
    stale = [f"Since this run {findings.outdated}. The report describes it as it was solved."] * bool(findings.outdated)
    more = [f"{formats.count(len(warnings) - MOST_WARNINGS, 'more warning')}: see the next page."]
    for warning in (*stale, *warnings[:MOST_WARNINGS], *more * (len(warnings) > MOST_WARNINGS)):
        paper.paragraph(wording.shortened(warning, 400), Style(9, "warning"), bullet=True)
    paper.y += 40
    paper.paragraph(f"{wording.small_print(result, formats.number)} {prose.bound_in_words(result)}", paper.small)
    costs = named_plans(result, findings.today)
    if paper.y + 340 + bar_lines(len(costs)) * LINE <= BOTTOM:
        paper.subheading("Yearly cost of each plan" if len(costs) > 1 else "Yearly cost", 0)
        yield from bars(paper, len(costs), BarChart.show_costs, costs, result.case.settings.currency)


def _figures(findings: Findings) -> Iterator[tuple[str, str]]:
    evaluation, currency = findings.result.evaluation, findings.result.case.settings.currency
    yield formats.short_money(evaluation.cost.total, currency), "Yearly cost"
    if findings.has_spares:
        yield formats.percent(evaluation.availability or 0.0), f"{evaluation.measure.capitalize()} availability"
        if (cash := cash_for(evaluation.purchases)) is not None:
            yield formats.short_money(cash, currency), "Cash for spares"
    if evaluation.life_cycle_cost is not None:
        yield formats.short_money(evaluation.life_cycle_cost, currency), "Life-cycle cost"


def _key_figures(paper: Paper, figures: Sequence[tuple[str, str]]) -> None:
    width, paper.y = WIDTH / len(figures), paper.y + 60
    sizes = (Style(points, "accent", bold=True) for points in (14, 12, 10, 8))
    large = next((s for s in sizes if all(s.width_of(figure) < width - 140 for figure, _ in figures)), paper.small)
    paper.fill(FIGURES_HEIGHT, theme.colour("window"))
    for number, (figure, label) in enumerate(figures):
        paper.write(wording.shortened(figure, 28), LEFT + 100 + number * width, paper.y + 110, large)
        paper.write(label, LEFT + 100 + number * width, paper.y + 330, Style(8, "muted"))
    paper.y += FIGURES_HEIGHT + 130


def _conclusions(findings: Findings) -> Iterator[str]:
    """What a study found goes if its section is left out."""
    result, sections, appraisal = findings.result, findings.sections, findings.appraisal
    assert appraisal is not None
    case, evaluation, currency = result.case, result.evaluation, result.case.settings.currency
    policy = [
        f"{formats.number(lrus)} {words.lower()}"
        for words, lrus, *_ in item_tables.policy_table(result, appraisal).rows
        if lrus
    ]
    yield f"Line replaceable units (LRUs), by their usual route: {', '.join(policy)}."
    if "decisions" in sections and (cheaper := item_tables.cheaper_runners_up(result, appraisal, formats.number)):
        yield cheaper
    if places := list(dict.fromkeys(row.location for row in evaluation.resources)):
        units = formats.count(units_installed(evaluation.resources), "unit")
        where = ", ".join(places) if len(places) < 5 else f"{len(places)} locations"
        cost = formats.short_money(result.cost.resources, currency)
        yield f"Support equipment: {units} at {where}, for {cost} a year."
    if findings.has_spares:
        positions = provisioning.positions_by_part(case)
        leads = (provisioning.largest(positions[row.part], "purchase_days") for row in evaluation.purchases if row.buy)
        longest = max(filter(None, leads), default=0)
        lead = f" The longest lead time of a spare is {formats.number(longest)} days." * bool(longest)
        yield cash_in_words(case, evaluation, formats.number) + lead
    if lending := wording.lending_in_words(result, formats.number):
        yield lending
    if findings.today:
        yield verdict(findings.today, result, formats.number)
    if evaluation.life_cycle_cost is not None:
        yield f"The life-cycle cost is the present value over {life_in_words(case, formats.number)}."
    if "reliability" in sections:
        lru, saving = max(appraisal.savings.items(), key=lambda pair: pair[1])
        name = next(row.name or row.id for row in case.components if row.id == lru)
        yield (
            f"Better reliability pays most in {name}: twice its MTBF would save an estimated "
            f"{formats.short_money(saving, currency)} a year."
        )
    if "confidence" in sections and (study := findings.confidence) and not result.confidence:
        chance = formats.percent(study.chance, 0)
        yield f"The MTBFs are estimates. Allowing for that, the chance of meeting the target is {chance}."
    if "simulation" in sections and (simulation := findings.simulation):
        simulated, half_width, _ = simulation.availability
        yield f"A simulation of the plan gives {formats.percent(simulated, 2)} ± {formats.number(100 * half_width, 2)}."
    if "back-test" in sections and (test := findings.back_test):
        promised, met = map(formats.percent, test.plans[0].fill_rate)
        yield f"In a back-test, such a plan promised to meet {promised} of the units at once, and met {met}."


def contents(paper: Paper, findings: Findings, headings: Sequence[Heading]) -> None:
    """On a page of its own, so that a draft without `headings` numbers its pages alike."""
    paper.turn_page()
    paper.paragraph("Contents", paper.heading)
    for number, title, page in headings:
        paper.write(number, LEFT, paper.y, paper.body)
        paper.write(title, LEFT + 260, paper.y, paper.body)
        paper.write(text := formats.number(page), LEFT + WIDTH - paper.body.width_of(text), paper.y, paper.body)
        paper.y += paper.body.line + 12
        paper.fill(3, theme.colour("line"))
        paper.y += 12
    paper.subheading("Scope", 0)
    paper.paragraph(prose.SCOPE)
    absent: dict[str, list[str]] = {}
    for key, title in SECTIONS.items():
        if key not in findings.sections:
            absent.setdefault(findings.missing.get(key, "left out by the author"), []).append(title)
    paper.paragraph("These sections are not included:" if absent else "")
    for reason, titles in absent.items():
        paper.paragraph(f"{'; '.join(titles)}: {reason}.", bullet=True)
    if warnings := wording.further_warnings(findings.result)[MOST_WARNINGS:]:
        paper.subheading("Further warnings", 0)
        for warning in warnings:
            paper.paragraph(wording.shortened(warning, 400), Style(9, "warning"), bullet=True)
