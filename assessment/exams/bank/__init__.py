"""The questions: one file for each chapter, named after the chapter's label."""

from __future__ import annotations

import importlib
import pkgutil
from functools import cache

from assessment.exams.question import Template, Values


@cache
def templates() -> tuple[Template, ...]:
    """Return every question of the bank."""
    files = sorted(found.name for found in pkgutil.iter_modules(__path__))
    modules = [importlib.import_module(f"{__name__}.{file}") for file in files]
    return tuple(x for module in modules for x in vars(module).values() if isinstance(x, Template))


def variants(name: str, seeds: int = 12) -> list[Values]:
    """Return the numbers of one question under each of several seeds."""
    (template,) = (t for t in templates() if t.name == name)
    return [template.draw(seed).values for seed in range(seeds)]
