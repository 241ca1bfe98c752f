"""The papers' notation, from plain text such as x_r1 and D^(2/3) to HTML. No Qt here."""

import html
import re

from deviz.gui.widgets.numbers import number

_DIGITS = 4
_OPEN, _BETWEEN, _CLOSE = "\ue000", "\ue001", "\ue002"  # of private use, so no text has them
_ITALIC = (
    "<span style=\"font-family:Cambria,'STIX Two Text','DejaVu Serif',serif;font-style:italic\">"
)
_NOTATION = re.compile(
    rf"""
    {_OPEN}(?P<short>[^{_BETWEEN}]*){_BETWEEN}(?P<full>[^{_CLOSE}]*){_CLOSE}
    | \^(?:\((?P<power>[^()]*)\)|(?P<digits>[\d.]*\d))
    | (?<![\w'\u2019.-])(?:
        (?P<base>[xvuM])_(?P<index>[A-Za-z0-9]+)
        | (?P<letter>[xvurN](?=\d)|F(?=w))(?P<suffix>\d+|w)
        | (?P<symbol>CR|NP|SR|[FDHKUfijptuvx])
    )(?![\w'\u2019]|-[A-Z])
    """,
    re.VERBOSE,
)


def rounded(value: float) -> str:
    """For text that will be typeset: four digits, with all of them under the mouse."""
    return rounded_text(number(value, _DIGITS), repr(float(value)).replace("-", "−"))


def rounded_text(short: str, full: str) -> str:
    return f"{_OPEN}{short}{_BETWEEN}{full}{_CLOSE}"


def typeset(text: str) -> str:
    """Whatever is not notation is escaped."""
    pieces, end = [], 0
    for found in _NOTATION.finditer(text):
        pieces += [html.escape(text[end : found.start()]), _as_html(found)]
        end = found.end()
    return "".join(pieces) + html.escape(text[end:])


def _as_html(found: re.Match[str]) -> str:
    if found["full"] is not None:
        return f'<span title="{html.escape(found["full"])}">{html.escape(found["short"])}</span>'
    if power := found["power"] or found["digits"]:
        return f"<sup>{typeset(power)}</sup>"
    letter = found["base"] or found["letter"] or found["symbol"]
    index = found["index"] or found["suffix"]
    return (f"{_ITALIC}{letter}</span>" if letter else "") + (
        f"<sub>{index}</sub>" if index else ""
    )
