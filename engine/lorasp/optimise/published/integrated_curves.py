"""A family's convex curves under all scenarios of its shared resources.

One pass usually gives them all. Where the combinations are too many for that, we fix one installation after another
and build the curves without it and with it apart.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import Flags
from lorasp.optimise.decomposition.curves import Charges, Curve, FamilyCurveBuilder, Precision
from lorasp.optimise.decomposition.exact_curves import builder_type
from lorasp.optimise.decomposition.point_sets import Selection, Union
from lorasp.optimise.decomposition.pruning import TooManyMasksError
from lorasp.optimise.published.integrated_scenarios import INTEGRATED, Installation
from lorasp.runtime.running import Stop


class ScenarioCurves:
    """Builds the families' curves. `shared` [R, L] marks the installations that go into their masks."""

    def __init__(self, model: Model, formula: str, shared: Flags, stop: Stop) -> None:
        self._model, self._formula, self._shared, self._stop = model, formula, shared, stop
        self._whole = self._builder(model.usable, np.zeros_like(shared))
        self._splits = 0

    def curve(self, family: int, needs: Sequence[Installation], precision: Precision) -> Curve:
        """Build a family's curve. Raises StoppedError, or TooManyMasksError once splitting has gone too far."""
        try:
            return self._whole.curve(family, precision)
        except TooManyMasksError:
            return _united(list(self._split(family, needs, precision, ())), needs)

    def _builder(self, choices: Flags, present: Flags) -> FamilyCurveBuilder:
        model, formula = self._model, self._formula
        charges = Charges(cost=model.installation_cost * ~present, tracked=self._shared & ~present)
        return builder_type(model, formula)(model, formula, choices, charges, self._stop)

    def _split(
        self, family: int, needs: Sequence[Installation], precision: Precision, fixed: tuple[bool, ...]
    ) -> Iterator[Curve]:
        """Yield the curves without and with the next of the `needs`. `fixed` says which before it are installed.

        The masks' bits follow `needs`.
        """
        self._splits += 1
        if self._splits > INTEGRATED.most_splits:
            raise TooManyMasksError
        model = self._model
        for settled in ((*fixed, False), (*fixed, True)):
            present, absent = np.zeros_like(self._shared), np.zeros_like(self._shared)
            for installation, installed in zip(needs, settled, strict=False):
                (present if installed else absent)[installation] = True
            choices = model.usable_with(model.resources.available & ~absent)
            if (
                not choices[(model.product.owner == model.product.lrus[family]) & (model.removals[:, -1] > 0), -1]
                .any(axis=1)
                .all()
            ):
                continue
            try:
                curve = self._builder(choices, present).curve(family, precision)
            except TooManyMasksError:
                yield from self._split(family, needs, precision, settled)
                continue
            mask = np.full(len(curve.mask), sum(installed << bit for bit, installed in enumerate(settled)))
            for bit, installation in enumerate(curve.installations):
                mask |= (curve.mask >> bit & 1) << needs.index(installation)
            yield replace(curve, mask=mask)


def _united(pieces: Sequence[Curve], needs: Sequence[Installation]) -> Curve:
    columns = {
        name: np.concatenate([getattr(piece, name) for piece in pieces])
        for name in ("cost", "cost_lower_bound", "backorders", "loss", "mask")
    }
    order = np.lexsort((columns["backorders"], columns["cost"]))
    return Curve(
        **{name: values[order] for name, values in columns.items()},
        installations=tuple(needs),
        trace=Selection(Union(*zip(*((len(piece.cost), piece.trace) for piece in pieces), strict=True)), order),
        work=sum(piece.work for piece in pieces),
    )
