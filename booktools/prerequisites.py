"""Which chapter needs which, worked out from the results that each one cites."""

from __future__ import annotations

import re
from collections import Counter

from booktools.contents import Page
from booktools.labels import Label

_REFERENCE = re.compile(r"\{(?:eq|prf:ref|ref)\}`([^`]+)`|\{chapter\}`([^`]+)`")
_COMMENT = re.compile(r"(?m)^%.*")
_OFTEN = 3
# Chapters whose methods another uses throughout, while it seldom cites them.
_TAKEN_AS_READ = {
    "arma-forecasts": ["best-prediction"],
    "fitting-arma": ["arma-forecasts"],
    "unit-roots": ["judging-forecasts"],
    "regression-and-calendars": ["innovations", "arma-forecasts", "judging-forecasts"],
    "spectral-analysis": ["arma-forecasts"],
    "changing-variance": ["arma-forecasts", "fitting-arma"],
    "gross-value-added": ["forlap"],
    "bands-and-trends": ["lsw-model"],
    "several-series": ["lsw-model", "local-pacf", "bands-and-trends"],
    "moving-window": ["durbin-levinson", "arma-forecasts", "fitting-arma", "judging-forecasts"],
    "stationary-or-local": ["judging-forecasts"],
    "demodulation-forecasts": ["judging-forecasts"],
    "filter-banks": ["complex-demodulation"],
    "high-c-forecasts": ["durbin-levinson", "arma-forecasts"],
    "seasonal-case-studies": ["judging-forecasts", "high-c-forecasts"],
    "combining-forecasters": ["judging-forecasts", "state-space", "changing-variance"],
    "which-method": ["forlap", "stationary-or-local", "combining-forecasters"],
}


def prerequisites(
    page: Page, pages: list[Page], labels: dict[str, Label]
) -> tuple[list[Page], list[Page]]:
    """Return the earlier chapters that a chapter leans on, and the others that it refers to."""
    text = _COMMENT.sub("", page.path.read_text(encoding="utf-8"))
    cited = Counter(
        labels[name].page.label if name else chapter for name, chapter in _REFERENCE.findall(text)
    )
    cited.update(dict.fromkeys(_TAKEN_AS_READ.get(page.label, ()), _OFTEN))
    earlier = [other for other in pages[: pages.index(page)] if other.number]
    return (
        [other for other in earlier if cited[other.label] >= _OFTEN],
        [other for other in earlier if 0 < cited[other.label] < _OFTEN],
    )


def prerequisite_table(pages: list[Page], labels: dict[str, Label]) -> str:
    """Return a Markdown table of the earlier chapters that each chapter refers to."""
    rows = ["| Chapter | Leans on | Also refers to |", "|---|---|---|"]
    for page in (page for page in pages if page.number):
        often, seldom = (
            ", ".join(str(other.number) for other in group)
            for group in prerequisites(page, pages, labels)
        )
        title = re.findall(r"(?m)^# (.*)", page.path.read_text(encoding="utf-8"))[0]
        rows.append(f"| [{page.number}. {title}](../{page.docname}.md) | {often} | {seldom} |")
    return "\n".join(rows)
