"""The report's standing text: the methods, the bound and the model's assumptions."""

from __future__ import annotations

from lorasp.case.subjects import Subject, subjects_used
from lorasp.results.result import Result
from lorasp.results.wording import REDUNDANCY_NOTE, aim_in_words, availability_note, caveats
from lorasp_gui import formats

SCOPE = (
    "This report follows the subjects that DI-PSSS-81872 sets for a LORA report, as far as the case has the data. "
    "Facilities and manpower appear as each workshop's load, and in the costs of repairs and resources; floor space, "
    "skills and training are not modelled. A figure that is only an estimate is called one."
)
METHODS = {
    "joint": "The joint method chooses the repair decisions, the resources and the spares together.",
    "iterative": "The iterative method (Basten, van der Heijden and Schutten, 2011) alternates a level of repair "
    "analysis (LORA) with spares stocking. It feeds the holding costs back into the LORA, and keeps the best round.",
    "sequential": "The sequential method first solves a level of repair analysis (LORA) that ignores spares, and then "
    "stocks spares for its decisions by marginal analysis.",
    "integrated": "The integrated method enumerates where the resources stand, and combines the convex cost curves of "
    "the LRUs. It can overshoot the target.",
    "lora": "A level of repair analysis (LORA) minimises the costs of repairs, discards, moves and resources. "
    "It chooses no spares.",
}
FORMULAS = {
    "vari-metric": "Backorders are calculated with VARI-METRIC, which fits a distribution to the mean and variance of "
    "each pipeline and treats its sources as independent. It is an approximation; the exact evaluation and the "
    "simulation check it.",
    "metric": "Backorders are calculated with METRIC, which takes each pipeline to be Poisson. It is an approximation "
    "that tends to overstate availability.",
    "exact": "Backorders are calculated from whole distributions (Graves, 1985), with the sources of a pipeline "
    "taken as independent.",
}
ASSUMPTIONS = (
    "Units fail at random, at a constant rate: there is no wear-out, and the fleet and its use do not change.",
    "A failure of an assembly is caused by at most one of its children. Discarding it discards them too.",
    "Failed units move only up the network. A location is supplied by its parent alone, with no lateral or emergency "
    "shipments and no cannibalisation.",
    "Each spare that is used is reordered at once, one for one, and requests are served in the order they came.",
    "The identical locations of one row share their decisions and stock levels.",
    "Costs are yearly averages in a steady state; only the life-cycle cost is discounted. Spares count by their "
    "holding cost, not by their purchase.",
)
NO_QUEUES = "Workshops and resources have no capacity limit. Any waiting is part of the repair time."
FURTHER_ASSUMPTIONS = {
    Subject.REDUNDANCY: f"A redundant LRU stops a system only when too few units are left. {REDUNDANCY_NOTE}",
    Subject.DUTY: "One decision routes an LRU's failed units and those that prove sound.",
    Subject.OVERHAULS: "Overhauls come at random, which errs on the safe side, and are done where repairs are.",
    Subject.OWNED: "Owned spares are sunk: holding cost is paid only on those beyond them.",
    Subject.TESTERS: "Jobs queue for a resource with limited hours, in the order they came. Bench times are taken "
    "to be exponential; tests of a fixed length wait about half as long.",
}


def lead(result: Result) -> str:
    """The headline, for a reader who does not know the methods."""
    currency, evaluation = result.case.settings.currency, result.evaluation
    sentences = [f"The plan costs {formats.short_money(result.cost.total, currency)} a year"]
    if result.method == "lora":
        sentences[0] += ", without spares."
    else:
        aim = aim_in_words(result, formats.number)
        reached = formats.percent(evaluation.availability or 0.0)
        sentences[0] += f" and gives {reached} {evaluation.measure} availability, against a {aim}."
    if (saving := result.saving_over("sequential") or 0.0) >= 5e-4:
        sentences.append(
            f"Choosing repair levels and spares together saves {formats.percent(saving, 1)} on the usual practice of "
            "taking them in sequence."
        )
    return " ".join([*sentences, *caveats(result, formats.number)])


def bound_in_words(result: Result) -> str:
    if result.lower_bound is None or result.gap is None:
        reason = f" That is because {result.no_bound_reason}." if result.no_bound_reason else ""
        return f"This run has no proven lower bound, so a cheaper plan may exist.{reason}"
    bound = formats.money(result.lower_bound, result.case.settings.currency)
    rivals = "No LORA" if result.method == "lora" else "No plan that meets the target"
    pins = " and keeps to the pins" if result.case.pins and result.method != "lora" else ""
    return f"{rivals}{pins} costs less than {bound} a year, so the gap is {formats.percent(result.gap, 3)}."


def assumptions(result: Result) -> list[str]:
    used = subjects_used(result.case)
    usual = [*ASSUMPTIONS, *[NO_QUEUES] * (Subject.TESTERS not in used)]
    usual += [FURTHER_ASSUMPTIONS[subject] for subject in used if subject in FURTHER_ASSUMPTIONS]
    if result.method == "lora":
        return usual
    lines = [f"{availability_note(result.evaluation.measure)} The fleet's figure is the mean over its systems.", *usual]
    lines.append(FORMULAS[result.evaluation.formula])
    if result.lower_bound is not None:
        lines.append(
            "The lower bound holds within this model. It takes it that fewer and steadier backorders at a source "
            "never make the locations and assemblies that wait on it worse off."
        )
    return lines
