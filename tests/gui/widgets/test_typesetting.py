"""Plain notation as HTML."""

import html
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deviz.gui.widgets.typesetting import rounded, typeset


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "v = x_i + Fw (x_pbest − x_r1)",
            "[v] = [x]<sub>i</sub> + [F]<sub>w</sub> ([x]<sub>pbest</sub> − [x]<sub>r1</sub>)",
        ),
        ("75 D^(2/3), M_CR and x12", "75 [D]<sup>2/3</sup>, [M]<sub>CR</sub> and [x]<sub>12</sub>"),
        (
            "don't set rate_F in FD-DE, ord_pbest or 3-D",
            "don&#x27;t set rate_F in FD-DE, ord_pbest or 3-D",
        ),
        ("<b>F</b>", "&lt;b&gt;[F]&lt;/b&gt;"),
        (rounded(-2 / 3), '<span title="−0.6666666666666666">−0.6667</span>'),
    ],
)
def test_by_hand(text, expected):
    assert re.sub(r'<span style="[^"]*">(.*?)</span>', r"[\1]", typeset(text)) == expected


@given(st.text("xFM1 <>&/\"'ab"))
def test_text_is_never_lost_or_taken_for_markup(text):
    assert html.unescape(re.sub(r"</?(span|sub)[^>]*>", "", typeset(text))) == text
