"""Rewriting what people paste into the parser's one notation, a step for each dialect."""

import re
import unicodedata
from itertools import groupby

from deviz.problems.formula.source import FormulaText

_SIGNS = dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
_SIGNS |= dict.fromkeys("×·\u22c5\u2217\u2219\u2022", "*") | dict.fromkeys("÷\u2044\u2215", "/")
_SIGNS |= dict.fromkeys("≤⩽≦", "<=") | dict.fromkeys("≥⩾≧", ">=")
_SIGNS |= dict.fromkeys("‖∥", "||") | dict.fromkeys("\u2019\u2032", "'")
_SIGNS |= {"\u2223": "|", "\u02c6": "^", "Σ": "∑", "Π": "∏", "π": " pi ", "∞": " inf "}
_SIGNS |= {"⌊": " floor(", "⌋": ")", "⌈": " ceil(", "⌉": ")", "\u22a4": "T", "\u2064": "+"}
_SIGNS |= {"▒": " ", "〖": "{", "〗": "}"}  # Word's linear format
_SIGNS |= dict.fromkeys("\u2061\u2062\u2063", " ")  # the invisible operators

_LATEX = {"cdot": "*", "times": "*", "ast": "*", "div": "/", "sum": "∑", "prod": "∏", "top": "T"}
_LATEX |= {"Sigma": "∑", "Pi": "∏", "infty": " inf ", "pm": "±", "in": "∈", "bmod": "%"}
_LATEX |= {"lfloor": " floor(", "rfloor": ")", "lceil": " ceil(", "rceil": ")"}
_LATEX |= {"lbrack": "[", "rbrack": "]", "lbrace": "{", "rbrace": "}", "lt": "<", "gt": ">"}
_LATEX |= dict.fromkeys(("le", "leq", "leqslant"), "<=")
_LATEX |= dict.fromkeys(("ge", "geq", "geqslant"), ">=")
_LATEX |= dict.fromkeys(("vert", "lvert", "rvert", "mid"), "|")
_LATEX |= dict.fromkeys(("Vert", "lVert", "rVert"), "||")
_LATEX |= dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), " frac ")
_LATEX |= dict.fromkeys(("dots", "ldots", "cdots"), "...")
_LATEX_AS_NAMED = r"(?:arc)?(?:sin|cos|tan)h?|exp|log|ln|sqrt|min|max|pi"
_LATEX_LAYOUT = r"left|right|[bB]igg?[lr]?|(?:no)?limits|(?:display|text)style|q?quad"
_LATEX_FONTS = r"math(?:bf|rm|it|sf)|boldsymbol|bm|vec|operatorname|text(?:rm|bf|it)?"

_NAME = r"[^\W\d]\w*"
_ARGUMENTS = r"[\w\s,.{}*;]*"
_HEADS = (
    rf"(?:{_NAME}\s*=\s*)?@\s*\((?P<names>{_ARGUMENTS})\)",
    rf"(?:{_NAME}\s*=\s*)?lambda\s(?P<names>{_ARGUMENTS}):",
    rf"def\s+{_NAME}\s*\((?P<names>{_ARGUMENTS})\)\s*:\s*return\b",
    rf"(?:min\s+)?(?P<function>{_NAME}(?:[{{(]\w+[)}}](?=\s*\())?)\s*"
    rf"\((?P<names>{_ARGUMENTS})\)\s*:?=(?![<>=])",
)
_PYTHON = (
    r"\blambda\s|\breturn\b|\bin\s+range\b|[xX]\s*\[\s*(0\s*\]|-\s*\d+\s*\]|(?![^\]]*end)[^\[\]]*:)"
)
_LENGTH = r"(?:len|length|numel|size)\s*\(\s*[xX]\s*\)"
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def normalised(typed: str, is_constraint: bool = False) -> FormulaText:
    source = typeset(typed)
    _head(source, is_constraint)
    _numpy(source)
    _matlab(source)
    return source


def typeset(typed: str) -> FormulaText:
    """The steps that bounds and budgets need too."""
    source = FormulaText(typed)
    _wikipedia(source)
    _unicode(source)
    _latex(source)
    return source


def counts_from_zero(typed: str, is_constraint: bool) -> bool:
    """Whether the text can only be Python, in which x[1] is the second variable."""
    texts = typed, normalised(typed, is_constraint).text
    return any(re.search(_PYTHON, text) for text in texts)


def _wikipedia(source: FormulaText) -> None:
    """A copied formula comes twice: flattened, and then as LaTeX in a displaystyle group."""
    source.replace(r"</?math[^<>]*>", "")
    group = r"\{\\(?:display|text)style"
    if len(re.findall(group, source.text)) == 1 and source.text.rstrip().endswith("}"):
        start = rf"^(?:[^\\]*[^\\\s=+*/(\u2212-]\s+|\s*){group}"
        if re.match(start, source.text):
            source.replace(rf"{start}|\}}\s*$", "")


def _unicode(source: FormulaText) -> None:
    source.replace(r"(\d+)([¼-¾⅐-⅞])", r"(\1+\2)")
    source.replace(r"[^\x00-\x7f]+", lambda found: _plain_run(found[0]))


def _plain_run(run: str) -> str:
    forms = {"<super>": "^({})", "<sub>": "_({})", "<fraction>": "({})"}
    return "".join(
        forms.get(tag, "{}").format("".join(map(_plain, characters)))
        for tag, characters in groupby(run, lambda c: unicodedata.decomposition(c).split(" ")[0])
    )


def _plain(character: str) -> str:
    """Italic and full-width letters become ordinary ones, and zero-width marks go."""
    return "".join(
        _SIGNS.get(each, "" if unicodedata.category(each) == "Cf" else each)
        for each in unicodedata.normalize("NFKC", character)
    )


def _latex(source: FormulaText) -> None:
    source.replace(r"\\(?:begin|end)\{(?:equation|align|aligned|displaymath)\*?\}", " ")
    source.replace(r"^\s*(?:\$+|\\[\[(])|(?:\$+|\\[\])])\s*$", " ")
    if "\\" in source.text:
        source.replace(r"\\\\(?![a-zA-Z])|&|~", " ")
    source.replace(r"\\[,;:!\s]", " ")
    source.replace(rf"\\(?:{_LATEX_LAYOUT})(?![a-zA-Z])\s*", "")
    source.replace(rf"\\(?:{_LATEX_FONTS})(?![a-zA-Z])\s*(?:\{{\s*(\w+)\s*\}})?", r" \1")
    source.replace(r"\{\s*([xX])\s*\}(?=\s*_)", r" \1")
    source.refuse(r"\\sqrt\s*\[", "Only square roots are read; write others like x^(1/3)")
    source.replace(r"\\sqrt(?![a-zA-Z])(?!\s*\{)", "√")
    source.replace(r"(\\[dtc]?frac)\s*(\d)\s*(\d)", r"\1{\2}{\3}")
    source.replace(r"\\([{}])", r"\1")
    source.replace(r"\\\|", "||")
    source.replace(rf"\\({_LATEX_AS_NAMED})(?![a-zA-Z])", r" \1 ")
    source.replace(r"\\([a-zA-Z]+)", lambda found: _LATEX.get(found[1], found[0]))
    source.refuse(r"\\[a-zA-Z]+", "The LaTeX command {0} is not supported")
    source.refuse(r"(?<=[∑∏])\s*_\s*[{(]\s*[^\WijkIJK]\s*=", "Expected the counter i, j or k")
    script = r"(?:\{[^{}]*\}|\([^()]*\)|\w)"
    source.replace(rf"([xX∑∏])\s*(\^(?![xX]){script})\s*(_{script})", r"\1\3\2")  # x^2_i
    source.replace(r"\^\s*(?:T|[{(]\s*T\s*[})])(?![a-wA-Z])(?=\s*([\w(]?))", _transposition)


def _transposition(found: re.Match[str]) -> str:
    return "'*" if found[1] else "'"


def _head(source: FormulaText, is_constraint: bool) -> None:
    """What stands around the expression: "f(x) =", "@(x)", "lambda x:", and a last semicolon."""
    source.replace(r"(?:#|;\s*%)[^\n]*\s*$", "")
    source.replace(r"(?:[;,]|(?<!\.)\.)\s*$", "")
    source.replace(r"(?i)^\s*minimi[sz]e\b:?", "")
    source.refuse(
        r"(?i)^\s*(maximi[sz]e\b|max\s+\w+\s*(\([^()]*\))?\s*=)",
        "Leave out this word and choose to maximise (--maximise)",
    )
    source.refuse(r"^\s*function\b", "Paste only the expression, not the whole MATLAB function")
    for head in _HEADS:
        if found := re.match(rf"\s*{head}", source.text):
            function = found.groupdict().get("function")
            if function and is_constraint and not re.fullmatch(r"[fghcFG][\d_{}()]*", function):
                return  # an equation, such as sin(x) = 0
            source.replace(rf"^\s*{head}", "")
            _rename(source, [name.strip() for name in found["names"].split(",")], not function)
            return
    result = r"[fgFG]_?\d*" if is_constraint else rf"(?:min\s+)?(?![xX][\d_]*\b){_NAME}|"
    source.replace(rf"^\s*(?:(?:{result})\s*=(?![<>=])|return\b)", "")


def _rename(source: FormulaText, names: list[str], is_code: bool) -> None:
    """The arguments of "f(a, b) =" are x1 and x2. In code, a lone argument is always x."""
    if not all(re.fullmatch(_NAME, name) for name in names):
        return
    if any(re.fullmatch(r"[xX][\d_]*" if is_code else r"[xyzXYZ][\d_]*", name) for name in names):
        return
    new = {name: f"x{k}" if names[1:] else "x" for k, name in enumerate(names, start=1)}
    source.replace(rf"(?<![^\W\d])(?<!\d\.)({'|'.join(names)})(?![^\W_])", lambda f: new[f[1]])


def _numpy(source: FormulaText) -> None:
    source.replace(r"(?i)(?:np|numpy|math)\.(?:linalg\.)?", "")
    source.replace(r"\*\*", "^")
    source.replace(rf"{_LENGTH}|[xX]\.size\b|[xX]\.shape\s*\[\s*0\s*\]", " D ")
    source.replace(r"\.T\b|\b(?:asarray|array|float)(?=\s*\()|\bord\s*=", "")
    source.replace(r"(?<=\d)_(?=\d{3}\b)", "")
    source.replace(r",\s*axis\s*=\s*(?:0|-1)\b", "")
    source.refuse(r"\baxis\s*=|[xX]\s*[\[(]\s*:\s*,", "x is one point, so it has no second axis")
    source.refuse(r"\b(if|else|where|zip|enumerate)\b", "'{0}' is not supported in a formula")
    source.refuse(r"//", "Write floor(a / b) for a // b")
    each = rf"\bfor\s+({_NAME})\s+in\s+x\s*(?=[\])])"
    for name in set(re.findall(each, source.text)):
        source.replace(rf"\bfor\s+{name}\s+in\s+x\s*(?=[\])])", "")
        source.replace(rf"\b{name}\b", "x")
    source.refuse(
        r"\bfor\s+(?![ijk]\s+in\s+a?range\b)",
        "A loop must be 'for v in x', or 'for i in range(...)' with i, j or k",
    )


def _matlab(source: FormulaText) -> None:
    source.refuse(
        r"[-+*,]\s*(\.\.\.|⋯)\s*[-+*,]", "Dots are not filled in; write a sum such as sum(x[i]^2)"
    )
    source.replace(r"\.\.\.(?=\s)", " ")
    source.replace(r"(?i)\bpi\s*\(\s*\)", "pi")
    source.replace(r"\.?'\s*\*", "@")
    source.replace(r"\.?'(?=\s*\.[*/^])|\.(?=[/^'])|(?<=[xX])\(\s*:\s*\)", "")
    source.replace(
        rf"\[\s*{_NUMBER}(?:(?:\s*;\s*|\s+){_NUMBER})+\s*\]",
        lambda found: "[" + ",".join(re.findall(_NUMBER, found[0])) + "]",
    )
    # x(...) is an index if the brackets hold only whole numbers, counters and the dimension.
    part = r"(?:end|[ijkndND\d\s:+*-]|/(?=\s*\d)(?<=[ndND\s]/))"
    source.replace(rf"(?<![mM][aA])([xX])(?=\s*\((?:{part}|\({part}+\))+\))", r"\1_")
    source.refuse(r"(?<![a-zA-Z])[xX]\s*\([\w\s:+-]*,", "x is one point, so it takes one index")
