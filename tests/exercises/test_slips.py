"""Every small slip in a chapter's own solution must be refused, unless it changes nothing."""

import ast
import copy
import itertools
import warnings

import pytest

from lswbook.exercises import CheckFailed
from lswbook.exercises.catalogue import EXERCISES

OPERATORS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult, ast.FloorDiv],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
}
PAIRS = [("mean", "sum"), ("min", "max"), ("argmin", "argmax"), ("any", "all"), ("var", "std")]
PAIRS += [("minimum", "maximum"), ("cumsum", "cumprod"), ("sin", "cos"), ("real", "imag")]
CONFUSED = dict(PAIRS) | {b: a for a, b in PAIRS}
# The slips that give the same function.
HARMLESS = {
    "mean_pinball_loss": ["actual <= quantile"],  # the loss is zero at a tie
    "holt_forecasts": ["in x[1 - 1:]"],  # the first error is zero
    "arma_spectral_density": ["c / z ** k", "np.exp(1j"],  # a conjugate has the same modulus
    "sine_multitaper": ["range(1 - 1,", "np.exp(1j"],  # and taper 0 is zero
    "local_order": [">= 1.96 /"],  # rounding settles a tie with the band
    "differenced_matrix": ["np.pad(row, reach - (len(row)", "reach = (2 + 1)"],  # other padding
    "pool_violators": [">= value"],
    "seasonal_r_squared": ["reshape(-(1 + 1)"],
}


def slips_at(node):
    """Yield the expressions that a student might write in place of this one."""
    text = ast.unparse(node)
    if isinstance(node, ast.Constant) and type(node.value) is int:
        yield from (f"{text} + 1", f"{text} - 1")
    elif isinstance(node, ast.Constant) and type(node.value) is float:
        yield from (f"{text} * 1.02 + 0.001", f"{text} * 0.98 - 0.001")
    elif isinstance(node, ast.BinOp):
        for operator in OPERATORS.get(type(node.op), ()):
            yield ast.unparse(ast.BinOp(node.left, operator(), node.right))
        if isinstance(node.op, ast.Div):
            yield f"({ast.unparse(node.left)}) / ({ast.unparse(node.right)} - 1)"
    elif isinstance(node, ast.Compare):
        for operator in OPERATORS.get(type(node.ops[0]), ()):
            yield ast.unparse(ast.Compare(node.left, [operator(), *node.ops[1:]], node.comparators))
    elif isinstance(node, ast.UnaryOp):
        yield ast.unparse(node.operand)
    elif isinstance(node, ast.Attribute) and node.attr in (*CONFUSED, "T"):
        yield ast.unparse(node.value) + ("" if node.attr == "T" else f".{CONFUSED[node.attr]}")
    elif isinstance(node, ast.Call):
        called = ast.unparse(node.func).removeprefix("np.")
        if called in ("abs", "sqrt", "sort", "sorted", "conj", "log", "exp"):
            yield ast.unparse(node.args[0])
        if called == "int":
            yield from (f"int(np.{way}({ast.unparse(node.args[0])}))" for way in ("ceil", "round"))
        if called == "len":
            yield from (f"{text} + 1", f"{text} - 1")


class Replace(ast.NodeTransformer):
    def __init__(self, old, new):
        self.old, self.new = old, new

    def visit(self, node):
        if isinstance(node, ast.While):  # a slip may keep a loop from ending
            node.body.insert(0, ast.parse("assert next(turns) < 10_000").body[0])
        return self.new if node is self.old else self.generic_visit(node)


def with_each_slip(function, tree):
    lines = ast.unparse(tree).splitlines()
    for position, node in enumerate(ast.walk(tree)):
        for slip in slips_at(node):
            changed = copy.deepcopy(tree)
            old = list(ast.walk(changed))[position]
            source = ast.unparse(Replace(old, ast.parse(slip).body[0].value).visit(changed))
            names = {**function.__globals__, "turns": itertools.count()}
            exec(source, names)
            new = [line.strip() for line in source.splitlines() if line not in lines]
            yield " ".join(line for line in new if "turns" not in line), names[tree.name]


@pytest.mark.parametrize("name", EXERCISES)
def test_refuses_each_slip_in_the_books_solution(book_solutions, name):
    accepted, tried = set(), 0
    for line, answer in with_each_slip(*book_solutions[name]):
        tried += 1
        try:
            with warnings.catch_warnings(action="ignore"):
                EXERCISES[name].run(answer)
        except CheckFailed:
            continue
        accepted.add(line)
    assert tried
    harmless = HARMLESS.get(name, ())
    assert [line for line in accepted if not any(part in line for part in harmless)] == []
