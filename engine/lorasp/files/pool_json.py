"""A pooling result as the object that `lorasp pool --json` prints."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from lorasp.pooling.result import StudyResult


def pool_result_to_mapping(result: StudyResult) -> dict[str, Any]:
    def by_warehouse(stock: Sequence[int]) -> dict[str, int]:
        return {row.id: spares for row, spares in zip(result.study.warehouses, stock, strict=True)}

    items = [
        {
            "id": item.id,
            "stock": by_warehouse(item.stock),
            "cost": item.cost,
            "availability": item.availability,
            "optimal": item.is_optimal,
            "chain_solves": item.chain_solves,
            "status": item.status,
            "evaluation": "exact" if item.is_exact else "overflow",
            "lower_bound": item.lower_bound,
            "cost_split": {"holding": item.holding, "lateral": item.lateral, "emergency": item.emergency},
            "waiting": item.waiting,
        }
        for item in result.items
    ]
    mapping = {"items": items, "seconds": result.seconds, "method": result.method, "unsolved": result.unsolved}
    if result.comparison is not None:
        rivals = [
            {
                "id": rival.id,
                "pooled_waiting": rival.pooled_waiting,
                "equal_waiting_cost": rival.equal_cost,
                "stock": by_warehouse(rival.stock),
                "cost": rival.cost,
                "waiting": rival.waiting,
            }
            for rival in result.comparison.items
        ]
        mapping["two_echelon"] = {"central": result.comparison.central, "items": rivals}
    return mapping
