"""Short TeX formulae as plain text, for the search's results."""

from __future__ import annotations

import re
import unicodedata

OMITTED = "…"
_SYMBOLS = {
    "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "neq": "≠", "pm": "±", "times": "\u00d7",
    "to": "→", "infty": "∞", "approx": "≈", "in": "∈", "dots": "…", "ldots": "…", "cdots": "…",
    "cdot": "·", "sqrt": "√", "sum": "Σ", "mid": "|", "lvert": "|", "rvert": "|", "sim": "~",
    "ell": "\u2113", "log": "log ", "exp": "exp ", "sin": "sin ", "cos": "cos ", "max": "max ",
    "min": "min ", "top": "T", "left": "", "right": "",
}  # fmt: skip
_ACCENTS = {"hat": "\u0302", "bar": "\u0304", "tilde": "\u0303"}
_SCRIPTS = {
    "_": dict(zip("0123456789+-aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True)),
    "^": dict(zip("0123456789+-()dhijkmnptT", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵈʰⁱʲᵏᵐⁿᵖᵗᵀ", strict=True)),
}
_FONT = r"\\(?:math[a-z]+|boldsymbol|text|operatorname)"
_ARGUMENT = r"\s*(?:\{([^{}]*)\}|([^\s{\\]))"


def _symbol(match: re.Match[str]) -> str:
    name = match[1].removeprefix("var").replace("ambda", "amda")  # Unicode's spelling
    case = "CAPITAL" if name[:1].isupper() else "SMALL"
    try:
        return _SYMBOLS.get(name) or unicodedata.lookup(f"GREEK {case} LETTER {name}")
    except KeyError:
        return _SYMBOLS.get(name, match[0])


def _script(match: re.Match[str]) -> str:
    letters, text = _SCRIPTS[match[1]], (match[2] or match[3] or "").replace(" ", "")
    return "".join(map(letters.get, text)) if set(text) <= set(letters) else match[0]


def plain_maths(tex: str) -> str:
    r"""Return "σ²" for ``\sigma^2``, and an ellipsis for a formula that plain text cannot show."""
    text = re.sub(r"\\[,;! ]", " ", tex).replace("{,}", ",").replace(r"\%", "%")
    text = re.sub(r"\\([A-Za-z]+)", _symbol, text)
    text = re.sub(_FONT + _ARGUMENT, lambda m: m[1] or m[2] or "", text)
    text = re.sub(
        rf"\\({'|'.join(_ACCENTS)}){_ARGUMENT}", lambda m: (m[2] or m[3]) + _ACCENTS[m[1]], text
    )
    text = re.sub(rf"([_^]){_ARGUMENT}", _script, text)
    return OMITTED if re.search(r"[\\{}^_&]", text) else " ".join(text.split())
