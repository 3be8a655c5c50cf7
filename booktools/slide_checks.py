"""Measuring a deck in Chromium, and making contact sheets of it."""

from __future__ import annotations

from pathlib import Path

from playwright.sync_api import Page

_MEASURE = Path(__file__).with_name("assets") / "slide-checks.js"
_WIDTH, _HEIGHT, _ACROSS, _DOWN = 1280, 720, 3, 4
_SHEET = f"""
body {{ display: grid; grid-template-columns: repeat({_ACROSS}, {_WIDTH}px); zoom: 0.5; }}
.slide {{ position: relative; inset: 0; margin: 0; transform: none; visibility: visible;
          outline: 2px solid #888; }}"""


def measured_faults(tab: Page) -> list[tuple[int, str]]:
    """Return what is wrong with the look of each slide of an open, typeset deck."""
    return [(number, fault) for number, fault in tab.evaluate(_MEASURE.read_text(encoding="utf-8"))]


def save_sheets(tab: Page, folder: Path, name: str) -> list[Path]:
    """Save pictures of an open deck at half size, twelve slides to each."""
    for old in folder.glob(f"{name}-[0-9].png"):
        old.unlink()
    width, height = _ACROSS * _WIDTH // 2, _DOWN * _HEIGHT // 2
    tab.set_viewport_size({"width": width + 20, "height": height})
    tab.add_style_tag(content=_SHEET)
    sheets = []
    for k in range(-(-tab.locator(".slide").count() // (_ACROSS * _DOWN))):
        sheets.append(folder / f"{name}-{k + 1}.png")
        tab.screenshot(
            path=sheets[-1],
            full_page=True,
            clip={"x": 0, "y": k * height, "width": width, "height": height},
        )
    return sheets
