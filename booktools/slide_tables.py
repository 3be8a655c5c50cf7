"""Cutting a table down to the rows and columns that a slide needs."""

from __future__ import annotations

import re
from itertools import groupby

from bs4 import Tag

from booktools.contents import BookError


def positions(text: str, count: int) -> list[int]:
    """Turn "1-3,5" into positions from zero, among ``count`` things."""
    chosen: list[int] = []
    for piece in text.split(","):
        ends = re.fullmatch(r"(\d+)(?:-(\d+))?", piece.strip())
        if not ends or not 1 <= int(ends[1]) <= int(ends[2] or ends[1]) <= count:
            raise BookError(f"{text!r} is not a choice such as 1-2,4 from 1 to {count}.")
        chosen += range(int(ends[1]) - 1, int(ends[2] or ends[1]))
    return chosen


def cut_table(table: Tag, rows: str = "", columns: str = "") -> str:
    """Return a table with its headings, and the rows and columns named, in the order named."""
    head, body = _grid(table.select("thead tr")), _grid(table.select("tbody tr"))
    stub = max(1, sum(cell.name == "th" for cell in body[0]))  # columns that name the rows
    if len(head) > 1 and not any(cell.get_text() for cell in head[-1][stub:]):
        names = head.pop()[:stub]  # pandas gives the index's names a row of their own
        head[-1][:stub] = names
    kept_rows = _choose(rows, [row[:stub] for row in body])
    headings = [[row[k] for row in head] for k in range(stub, len(body[0]))]
    kept = [*range(stub), *(stub + k for k in _choose(columns, headings))]
    lines = []
    for row in head:
        cells = [list(same) for _, same in groupby((row[k] for k in kept), key=id)]
        lines.append(
            "".join(f'<th colspan="{len(c)}">{c[0].decode_contents()}</th>' for c in cells)
        )
    above: list[Tag | None] = [None] * len(body[0])
    for row in (body[k] for k in kept_rows):
        texts = ["" if row[k] is above[k] else row[k].decode_contents() for k in kept]
        lines.append(
            "".join(f'<th scope="row">{text}</th>' for text in texts[:stub])
            + "".join(f"<td>{text}</td>" for text in texts[stub:])
        )
        above = list(row)
    kind = "dataframe" if "dataframe" in table.get("class", []) else "written"
    return f'<table class="{kind}">{"".join(f"<tr>{line}</tr>" for line in lines)}</table>'


def _grid(rows: list[Tag]) -> list[list[Tag]]:
    """Repeat each cell in every place that it spans."""
    grid: list[dict[int, Tag]] = [{} for _ in rows]
    for top, row in enumerate(rows):
        for cell in row.find_all(["th", "td"]):
            left = min(set(range(len(grid[top]) + 1)) - set(grid[top]))
            for line in grid[top : top + int(cell.get("rowspan", 1))]:
                line.update(dict.fromkeys(range(left, left + int(cell.get("colspan", 1))), cell))
    return [[line[k] for k in sorted(line)] for line in grid]


def _choose(wanted: str, headings: list[list[Tag]]) -> list[int]:
    names = [list(filter(None, (cell.get_text().strip() for cell in cells))) for cells in headings]
    whole = [" / ".join(levels) for levels in names]
    chosen = []
    for name in filter(None, map(str.strip, wanted.split(";"))):
        if name.startswith("#"):
            chosen += positions(name[1:], len(names))
        elif found := [k for k, levels in enumerate(names) if name in (*levels, whole[k])]:
            chosen += found
        else:
            raise BookError(f"The table has no {name!r}. It has: {'; '.join(whole)}.")
    return chosen or list(range(len(names)))
