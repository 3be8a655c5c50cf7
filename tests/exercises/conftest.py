import ast
import re

import pytest

from booktools.contents import read_pages


@pytest.fixture(scope="session")
def book_solutions():
    """For each exercise: the chapter's imports, the functions of its checking cell, and the answer's name."""
    found = {}
    for page in read_pages():
        cells = [cell.source for cell in page.source.cells if cell.cell_type == "code"]
        earlier = []
        for cell in cells if any("exercises.check(" in cell for cell in cells) else ():
            body = ast.parse(cell).body
            earlier += [node for node in body if isinstance(node, ast.Import | ast.ImportFrom)]
            if checks := re.findall(r'^lb\.exercises\.check\("(\w+)", (\w+)\)', cell, re.MULTILINE):
                earlier += [node for node in body if isinstance(node, ast.FunctionDef)]
                names = {}
                exec(compile(ast.Module(earlier, []), page.path, "exec"), names)
                for name, function in checks:
                    [tree] = [node for node in body if getattr(node, "name", "") == function]
                    found[name] = (names[function], tree)
    return found
