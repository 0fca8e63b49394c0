"""Invented figures should look like quoted ones."""

from __future__ import annotations


def rounded(value: float, figures: int = 2) -> int:
    return round(float(f"{value:.{figures}g}"))
