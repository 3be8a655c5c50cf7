"""The pictures, tables and printed lines that a chapter's code makes, for its slides."""

from __future__ import annotations

import base64
import io
from functools import cache

from bs4 import BeautifulSoup
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from nbformat import NotebookNode
from PIL import Image

from booktools.contents import BookError, Page
from booktools.execution import cache_folder, execute, read_code

_LETTERING = 10 / 72  # inches: the type of the book's figures
_current_cache = cache(cache_folder)


@cache
def executed_cells(page: Page) -> list[tuple[NotebookNode, list[NotebookNode]]]:
    """Return each code cell with its outputs.

    After a build they are the build's. Otherwise any earlier run of the same code will do for a
    draft, and failing that the page is run.
    """
    if page.obstacle or not page.runs:
        return []
    current, notebook = _current_cache(), read_code(page)
    for folder in filter(lambda path: path.is_dir(), [current, *current.parent.glob("*")]):
        try:
            _, notebook = get_cache(folder).merge_match_into_notebook(notebook)
            break
        except KeyError:
            continue
    else:
        notebook = execute(page)
        get_cache(current.with_name("drafts")).cache_notebook_bundle(
            CacheBundleIn(notebook, str(page.path)), check_validity=False, overwrite=True
        )
    written, run = (
        [cell for cell in source.cells if cell.cell_type == "code"]
        for source in (page.source, notebook)
    )
    return [(cell, done.outputs) for cell, done in zip(written, run, strict=True)]


def picture(outputs: list[NotebookNode], alt: str, crop: str) -> str:
    """Return a figure or a slider, or the part of it that ``crop`` names, as in "top 45"."""
    data = next(output.data for output in outputs if "image/png" in output.get("data", {}))
    plain = f'<div><img src="data:image/png;base64,{data["image/png"]}"></div>'
    box = BeautifulSoup(data.get("text/html", plain), "html.parser").div
    for tag in box.select("img"):
        start, _, encoded = tag["src"].partition(",")
        image = Image.open(io.BytesIO(base64.b64decode(encoded)))
        lettering = image.info["dpi"][0] * _LETTERING
        if crop:
            image, saved = image.crop(_window(crop, *image.size)), io.BytesIO()
            image.save(saved, "png")
            tag["src"] = f"{start},{base64.b64encode(saved.getvalue()).decode()}"
        tag["style"] = "display: none" if "display: none" in tag.get("style", "") else ""
        tag["alt"], tag["data-lettering"] = alt, f"{lettering:.1f}"
        del tag["width"]
    box["class"] = [
        *box.get("class", []),
        "picture",
        *["tall"] * (image.width < 1.55 * image.height),
    ]
    images = "".join(str(tag.extract()) for tag in box.select("img"))
    control = f'<div class="control">{box.decode_contents()}</div>' if box.input else ""
    return (
        f'<div class="{" ".join(box["class"])}"><div class="frames">{images}</div>{control}</div>'
    )


def _window(crop: str, width: int, height: int) -> tuple[int, int, int, int]:
    side, _, percent = crop.removesuffix("%").partition(" ")
    share = int(percent) / 100 if percent.isdigit() else 0 if percent else 0.5
    across, down = round(share * width), round(share * height)
    windows = {
        "left": (0, 0, across, height),
        "right": (width - across, 0, width, height),
        "top": (0, 0, width, down),
        "bottom": (0, height - down, width, height),
    }
    if side not in windows or not 0 < share <= 1:
        raise BookError(
            f"{crop!r} is not left, right, top or bottom, with or without a percentage."
        )
    return windows[side]
