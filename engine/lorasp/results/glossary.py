"""The terms that must stay, each explained once: for tooltips, the report's list of terms and the manual's glossary."""

from __future__ import annotations

import re

# Each meaning names its term, so that it reads as well under another heading or after another sentence.
GLOSSARY = {
    "back-test": "A back-test plans the spares from the earlier period of a history of removals, and plays the later "
    "period against them. It shows whether the plan would have kept its promise.",
    "backorder": "A backorder is a request for a spare that waits because none is in stock. The figure is the number "
    "waiting at an average moment.",
    "common part": "A common part is used in several places of the product. Its positions have one part number and "
    "share one stock.",
    "confidence": "The confidence is the chance that a plan meets its target although the true MTBFs differ from those "
    "entered.",
    "criticality": "The criticality is the chance that the system stops while an LRU is missing or being replaced.",
    "cycle stock": "Cycle stock is the extra stock that comes of buying in batches. On average it is "
    "(order quantity - 1) / 2.",
    "discard": "To discard a failed unit is to scrap it and buy a new one.",
    "duty": "The duty is the share of the system's running time during which an LRU runs.",
    "echelon": "An echelon is a level of the repair network, such as the sites, the depot above them or the vendor.",
    "error factor": "An error factor says how far an MTBF may be off, and 1 means that it is certain. With a factor of "
    "2, nine true failure rates in ten lie between 0.44 and 1.75 times the entered one.",
    "exact correction": "The exact correction changes a plan so that it holds by the exact figure, and not only by the "
    "standard estimate. The frontier's plans are not corrected, unless the whole run uses the exact figure.",
    "exact figure": "The exact figure is a plan's availability worked out from the full distribution of the units in "
    "resupply. It is slower than the standard estimate, VARI-METRIC, and checks it.",
    "exclusion": "An exclusion rules out repairing, discarding or moving an item at a location, for a reason other "
    "than cost.",
    "field data": "Field data give each part's failures and running time in service, as totals.",
    "fill rate": "The fill rate is the share of the requests for a spare that are met at once from stock.",
    "fit of a history": "The fit of a history sets each LRU's MTBF and variance-to-mean ratio from its past removals.",
    "frontier": "The frontier is the curve of the cheapest plan found for each availability.",
    "guess": "A guess is a figure that was filled in so that the case can run, and that has still to be confirmed.",
    "holding cost": "The holding cost is the yearly cost of owning spares: capital, storage and risk.",
    "indenture": "The indenture is an item's level in the product's breakdown: 1 is an LRU, 2 an item inside an LRU, "
    "and so on.",
    "iteration": "An iteration is one round of choosing the repairs and then the spares, with what the round before "
    "learned about the cost of spares.",
    "lane": "A lane is the time and cost of a shipment between two warehouses of a pooling study.",
    "lead time": "The lead time runs from ordering a new unit to its delivery. It is entered as the purchase time.",
    "least fill rate": "A least fill rate is a fill rate that every stock of an LRU must reach, whatever the "
    "availability needs.",
    "lending": "With lending, a site that is out of a spare borrows one from another site that has the same supplier.",
    "life-cycle cost": "The life-cycle cost is the yearly cost over the programme's life, at present value.",
    "logistic delay": "The logistic delay is the wait for a technician, or for a spare that is in stock to be fetched.",
    "LORA": "A level of repair analysis (LORA) decides which items are repaired and which discarded, where, and with "
    "which equipment.",
    "lower bound": "The lower bound is a yearly cost that no plan which meets the target can go below. The closer a "
    "plan is to it, the less is left to save.",
    "LRU": "A line replaceable unit (LRU) is an item that is exchanged on the system itself.",
    "lump": "A lump is several units of a part that are removed at the same time. Demand in lumps needs more spares "
    "than the same demand one by one.",
    "METRIC": "METRIC is an older and rougher estimate of availability than VARI-METRIC. It tends to promise too much.",
    "mode": "A mode is one way in which an LRU comes off the system, such as a kind of failure or an overhaul. It has "
    "a repair decision of its own.",
    "MTBF": "The mean time between failures (MTBF) is how long one unit runs, on average, before it fails.",
    "no fault found": "No fault found means that a unit was removed as faulty and proves sound when it is tested.",
    "operational availability": "Operational availability is the share of time not lost to spares, delay, replacement "
    "or planned maintenance.",
    "order quantity": "The order quantity is the number of new units that are bought at a time.",
    "overhaul": "An overhaul is a removal on a schedule of running time, whether or not the unit has failed.",
    "pin": "A pin is a repair decision, a stock level or a resource that the user has fixed. The rest of the plan is "
    "optimised around it.",
    "pipeline": "The pipeline of a stock is its units that are in repair, on order or under way.",
    "pooling": "With pooling, warehouses send each other a part when one of them is out of it.",
    "rebalancing": "Rebalancing is moving spares that are already owned to where the plan wants them.",
    "redundancy": "With redundancy, a system has more units of an LRU than it needs to work. The extra units either "
    "run too, or rest on standby.",
    "reorder point": "An order is placed when the units in stock and on order, less backorders, fall to the reorder "
    "point.",
    "repair in place": "A repair in place mends a failure on the system itself, without a spare.",
    "repair time": "The repair time is the workshop's turnaround time (TAT) for one unit, with waiting and diagnosis "
    "but without transport.",
    "resource": "A resource is test equipment, a tool or an adapter that a location needs for some work.",
    "runner-up": "The runner-up is the next cheapest way to treat an item, after the one in the plan.",
    "safety margin": "The safety margin is the extra spares and equipment that keep a plan on target if the MTBFs "
    "prove worse than entered.",
    "sampling error": "The sampling error, written after ±, comes of using a limited number of random trials. The true "
    "figure is that close 19 times out of 20.",
    "sensitivity study": "A sensitivity study solves the case again with one input changed at a time.",
    "simulation": "A simulation follows single units through failure, transport and repair for many years. It shares "
    "no formula with the calculation, and so checks it.",
    "SMR code": "The source, maintenance and recoverability (SMR) code says in its third to fifth letter which level "
    "removes an item, which repairs it and which may scrap it.",
    "sound unit": "A sound unit is one that was removed as faulty, and in which no fault is found.",
    "spares budget": "A spares budget limits the cash that is spent once on buying spares, and not the yearly cost.",
    "SRU": "A shop replaceable unit (SRU) is an item inside an LRU, which is exchanged when the LRU is repaired.",
    "supplier": "The supplier of a location is the location directly above it, which sends it spares. Only as the "
    "source of an MTBF does supplier mean the part's manufacturer.",
    "supply availability": "Supply availability is the share of time not spent waiting for a spare. Fitting time and "
    "planned maintenance are not in it.",
    "system type": "A system type is a variant of the system, which may have other LRUs or other numbers of them.",
    "today's plan": "Today's plan is the present repair policy and stock, entered so that a new plan can be compared "
    "with it.",
    "transport": "Transport is sending failed units on to the location that repairs or discards them.",
    "turnaround": "The turnaround in a plan is the mean time to repair or replace a removed unit, without any wait "
    "for spares. Unlike the repair time that is entered, it includes transport and the queues for testers.",
    "usual practice": "The usual practice, or sequential method, takes the cheapest repair decisions first and chooses "
    "the spares afterwards. LORASP chooses both together.",
    "utilisation": "The utilisation is the share of a resource's working hours that is filled.",
    "VARI-METRIC": "VARI-METRIC is the standard estimate of the availability that a stock of spares gives. It is "
    "quick, and usually close to the exact figure.",
    "variance-to-mean ratio": "The variance-to-mean ratio says how uneven a part's removals are. It is 1 if units come "
    "off one at a time, and more if they come in lumps.",
    "vendor": "A vendor is a manufacturer or another outside firm that repairs units at a quoted price.",
}


def meaning(*terms: str) -> str:
    """Return the explanations of these terms as one text, for a tooltip or a note."""
    return " ".join(GLOSSARY[term] for term in terms)


def heading(term: str) -> str:
    return term[0].upper() + term[1:]


def terms_in(text: str) -> list[str]:
    """Return the terms that a text uses, singular or plural, in the glossary's order."""
    return [term for term in GLOSSARY if re.search(rf"(?<![\w-])(?:{term}|{heading(term)})s?(?![\w-])", text)]
