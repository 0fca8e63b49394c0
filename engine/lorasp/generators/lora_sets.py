"""The instances of Basten, Schutten and van der Heijden (2009), section 5 and appendix A.

They have costs only, so only the `lora` method solves them. Each echelon is one location, and a set of components
that shares fixed costs is three resources: one for each action.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from lorasp.case.tables import (
    ACTIONS,
    HOURS_PER_YEAR,
    Case,
    Component,
    Location,
    Need,
    Option,
    Resource,
    ResourceSite,
    Settings,
)
from lorasp.generators.draws import Draws
from lorasp.generators.trees import component_id, random_parents, rolled_up

FIXED_COSTS = ("general", "barros", "sdk")  # Per arbitrary set, per indenture level, per component.
VARIABLE_COST, FIXED_COST, DEMAND = (50, 1_000), (500, 10_000), (0.05, 5)


@dataclass(frozen=True, slots=True, kw_only=True)
class Sizes:
    """The size of an instance; the defaults are the paper's. The last two count for general fixed costs only."""

    components: int = 1_000
    indentures: int = 3
    echelons: int = 3
    sets: int = 100
    sets_per_component: int = 2


def lora_instance(fixed_costs: str, sizes: Sizes, seed: int, name: str = "Generated") -> Case:
    levels = _level_sizes(sizes, Draws(seed, "levels"))
    parents = random_parents(levels, Draws(seed, "tree"))
    demands, prices = Draws(seed, "demand"), Draws(seed, "fixed cost")
    demand = rolled_up([demands.uniform(DEMAND) for _ in parents], parents)
    echelons = [f"echelon {number + 1}" for number in range(sizes.echelons)]
    places = [(at, action) for at in echelons for action in ACTIONS if (at, action) != (echelons[-1], "move")]
    actions = ACTIONS if sizes.echelons > 1 else ACTIONS[:2]
    sets = _sets_of_components(fixed_costs, sizes, levels, Draws(seed, "sets"))
    used = sorted({number for own in sets for number in own})
    return Case(
        settings=Settings(name=name),
        locations=tuple(
            Location(id=at, parent=above, systems=int(at == echelons[0]), return_days=0 if above else None)
            for at, above in zip(echelons, [*echelons[1:], None], strict=True)
        ),
        components=tuple(
            Component(
                id=component_id(c),
                parent=None if parent is None else component_id(parent),
                mtbf_hours=HOURS_PER_YEAR / demand[c],
            )
            for c, parent in enumerate(parents)
        ),
        options=tuple(_options(parents, places, seed)),
        resources=tuple(Resource(id=f"G{number} {action}", cost_per_year=0) for number in used for action in actions),
        resource_sites=tuple(
            ResourceSite(resource=f"G{number} {action}", location=at, cost_per_year=prices.uniform(FIXED_COST))
            for number in used
            for at, action in places
        ),
        needs=tuple(
            Need(component=component_id(c), resource=f"G{number} {action}", action=action)
            for c, own in enumerate(sets)
            for number in own
            for action in actions
        ),
    )


def children_per_parent(components: int, indentures: int) -> float:
    """Return the paper's approximation of the c with c + c^2 + ... + c^indentures = components."""
    root = components ** (1 / indentures)
    excess = sum(root**level for level in range(1, indentures + 1)) - components
    return float(root * components / (components + excess / indentures))


def _level_sizes(sizes: Sizes, draws: Draws) -> list[int]:
    children = children_per_parent(sizes.components, sizes.indentures)
    levels: list[int] = []
    for _ in range(sizes.indentures - 1):
        wanted = round(draws.uniform((children / 2, 1.5 * children)) * (levels[-1] if levels else 1))
        levels.append(min(max(wanted, 1), sizes.components - sum(levels)))
    return [*levels, sizes.components - sum(levels)]


def _sets_of_components(fixed_costs: str, sizes: Sizes, levels: list[int], draws: Draws) -> list[list[int]]:
    if fixed_costs == "barros":
        return [[level + 1] for level, size in enumerate(levels) for _ in range(size)]
    if fixed_costs == "sdk":
        return [[component + 1] for component in range(sizes.components)]
    # A tenth of the components is in each number of sets below the most.
    counts = [min(draws.whole(0, 9), sizes.sets_per_component) for _ in range(sizes.components)]
    return [sorted(draws.some_of(range(1, sizes.sets + 1), count)) for count in counts]


def _options(parents: list[int | None], places: list[tuple[str, str]], seed: int) -> Iterator[Option]:
    for at, action in places:
        draws = Draws(seed, f"{action} at {at}")
        costs = [draws.uniform(VARIABLE_COST) for _ in parents]
        for component, cost in enumerate(rolled_up(costs, parents) if action == "discard" else costs):
            yield Option(component=component_id(component), location=at, action=action, cost=cost)
