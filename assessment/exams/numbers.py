"""Putting numbers into a question's text, rounded as a person would and alike on every machine."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

import numpy as np

FIGURES = 4
_SLOT = re.compile(r"<<(\w+)((?:\[-?\d+\])*)(?::([^<>]+))?>>")


def number(value: float, decimals: int | None = None) -> str:
    """Return a number to four significant figures, or to so many decimals. Halves round up."""
    if not math.isfinite(value):
        raise ValueError(f"{value} cannot be printed in an exam.")
    # The last bits of a float depend on the machine, and must not decide a rounding.
    exact = Decimal(f"{round(float(value), 11):.10g}")
    places = max(FIGURES - 1 - exact.adjusted(), 0) if decimals is None else decimals
    text = f"{exact.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP) + 0:f}"
    return text.rstrip("0").rstrip(".") if decimals is None and "." in text else text


def show(value: Any, style: str = "") -> str:
    """Return a value as TeX, in one of the styles that docs/exams.md lists."""
    if isinstance(value, str):
        return value
    if np.ndim(value) == 2:
        rows = r" \\ ".join(" & ".join(show(x, style) for x in row) for row in value)
        return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}"
    if np.ndim(value) == 1:
        if style == "|":
            return " | ".join(f"${show(x)}$" for x in value)
        # Without braces, TeX would space a minus sign as a subtraction.
        return r",\ ".join(show(x, style) for x in value).replace(r"\ -", r"\ {-}")
    if style.isdecimal():
        return number(value, int(style))
    text = number(value)
    sign, size = ("-", text[1:]) if text.startswith("-") else ("+", text)
    factor = "" if size == "1" else size
    return {
        "": text,
        "+": f"{sign} {size}",
        "()": f"({text})" if sign == "-" else text,
        "x": sign.strip("+") + factor,
        "+x": f"{sign} {factor}",
    }[style]


def fill(text: str, values: Mapping[str, Any]) -> str:
    """Replace each ``<<name>>``, ``<<name[i]>>`` or ``<<name:style>>`` by its value."""

    def replace(slot: re.Match[str]) -> str:
        value = values[slot[1]]
        for index in re.findall(r"-?\d+", slot[2]):
            value = value[int(index)]
        return show(value, slot[3] or "")

    return _SLOT.sub(replace, text)
