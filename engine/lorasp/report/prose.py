"""The report's standing text: the scope, the methods and the model's assumptions."""

from __future__ import annotations

from lorasp.case.subjects import Subject, subjects_used
from lorasp.results.request import METHOD_NAMES
from lorasp.results.result import Result
from lorasp.results.wording import REDUNDANCY_NOTE, availability_note

SCOPE = (
    "This report follows the subjects that DI-PSSS-81872 sets for a LORA report, as far as the case has the data. "
    "Facilities and manpower appear as each workshop's load, and in the costs of repairs and resources; floor space, "
    "skills and training are not modelled. A figure that is only an estimate is called one."
)
_WHAT_METHODS_DO = {
    "joint": "It chooses the repair decisions, the resources and the spares together.",
    "iterative": "This is the iterative method of Basten, van der Heijden and Schutten (2011). It alternates a level "
    "of repair analysis (LORA) with spares stocking, feeds the holding costs back, and keeps the best round.",
    "sequential": "This is the sequential method. It first solves a level of repair analysis (LORA) that ignores "
    "spares, and then stocks spares for its decisions by marginal analysis.",
    "integrated": "This is the published integrated method. It enumerates where the resources stand, and combines the "
    "convex cost curves of the LRUs. It can overshoot the target.",
    "lora": "This is a level of repair analysis (LORA), which minimises the costs of repairs, discards, transport and "
    "resources. It chooses no spares.",
}
METHODS = {key: f"The method is '{name}'. {_WHAT_METHODS_DO[key]}" for key, name in METHOD_NAMES.items()}
FORMULAS = {
    "vari-metric": "Backorders are calculated with VARI-METRIC, which fits a distribution to the mean and variance of "
    "each pipeline and treats its sources as independent. It is an approximation; the exact evaluation and the "
    "simulation check it.",
    "metric": "Backorders are calculated with METRIC, which takes each pipeline to be Poisson. It is an approximation "
    "that tends to overstate availability.",
    "exact": "Backorders are calculated from whole distributions (Graves, 1985), with the sources of a pipeline "
    "taken as independent.",
}
# Each assumption holds unless the case has the subject beside it, which then brings an assumption of its own.
ASSUMPTIONS = (
    ("Units fail at random, at a constant rate: there is no wear-out, and the fleet and its use do not change.", None),
    ("Units come off one at a time.", Subject.LUMPS),
    ("A failure of an assembly is caused by at most one of its children. Discarding it discards them too.", None),
    ("One decision at each location routes all the units of an LRU, whatever they came off for.", Subject.MODES),
    ("Failed units move only up the network. There are no emergency shipments, and no cannibalisation.", None),
    ("A location is supplied by its parent alone, with no lateral shipments.", Subject.LENDING),
    ("Each spare that is used is reordered at once, one for one.", Subject.ORDER_QUANTITIES),
    ("Requests for a spare are served in the order they came.", None),
    ("The identical locations of one row share their decisions and stock levels.", None),
    (
        "Costs are yearly averages in a steady state; only the life-cycle cost is discounted. Spares count by their "
        "holding cost, not by their purchase.",
        None,
    ),
    ("Workshops and resources have no capacity limit. Any waiting is part of the repair time.", Subject.TESTERS),
)
FURTHER_ASSUMPTIONS = {
    Subject.REDUNDANCY: f"A redundant LRU stops a system only when too few units are left. {REDUNDANCY_NOTE}",
    Subject.DUTY: "A unit that proves sound takes a spare like a failed one, and returns to stock after its test.",
    Subject.OVERHAULS: "Overhauls come at random, which errs on the safe side.",
    Subject.OWNED: "Owned spares are sunk: holding cost is paid only on those beyond them.",
    Subject.TESTERS: "Jobs queue for a resource with limited hours, in the order they came. Bench times are taken "
    "to be exponential; tests of a fixed length wait about half as long.",
    Subject.LUMPS: "An LRU with a variance-to-mean ratio above 1 comes off in lumps of logarithmic size, which arrive "
    "at random and independently at each site. The wait for a tester ignores lumps.",
    Subject.ORDER_QUANTITIES: "A location that buys a part orders a multiple of its order quantity when the stock on "
    "hand and on order, less backorders, falls to the reorder point. The further stock that this brings is paid for. "
    "All other resupply is one for one.",
    Subject.CRITICALITY: "Only the share of an LRU's shortages and replacements that its criticality gives stops a "
    "system. Backorders count them all.",
    Subject.FILL_RATES: "A least fill rate holds for each shelf where the LRU is removed and spares may be held. It "
    "counts the units that the shelf meets at once.",
    Subject.MODES: "Each failure mode has decisions of its own, and so have sound units and overhauls where they have "
    "a mode; the LRU's own row routes the rest. The mode is known when the unit comes off. All modes draw on the "
    "LRU's spares, and a repair in place needs none.",
    Subject.LENDING: "A site of a lending group that is out of a lent LRU borrows it from another, which gets the "
    "replacement; if all are out, the next unit to arrive goes to whoever waits. Nothing is lent between groups. A "
    "group's backorders are approximated by adding up its members' pipelines and stock, which the simulation checks.",
}
LUMPS_IN_FORMULAS = {
    "metric": " It ignores the lumps in this case's demand.",
    "exact": " A share of lumpy backorders is approximated by a negative binomial distribution.",
}


def assumptions(result: Result) -> list[str]:
    used = subjects_used(result.case)
    usual = [sentence for sentence, unless in ASSUMPTIONS if unless not in used]
    usual += [FURTHER_ASSUMPTIONS[subject] for subject in used if subject in FURTHER_ASSUMPTIONS]
    if result.method == "lora":
        return usual
    lines = [f"{availability_note(result.evaluation.measure)} The fleet's figure is the mean over its systems.", *usual]
    formula = result.evaluation.formula
    lines.append(FORMULAS[formula] + LUMPS_IN_FORMULAS.get(formula, "") * (Subject.LUMPS in used))
    if result.lower_bound is not None:
        lines.append(
            "The lower bound holds within this model. It takes it that fewer and steadier backorders at a source "
            "never make the locations and assemblies that wait on it worse off."
        )
    return lines
