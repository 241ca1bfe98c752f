"""Exported pictures, as another program draws them."""

import os
import re

from resvg_py import svg_to_bytes

from deviz.gui.plots import pictures


def test_another_viewer_draws_the_text_of_an_svg(app, tmp_path):
    app.run(function="sphere", dim=3)
    pictures.save(app.convergence, tmp_path / "a.svg")
    svg = (tmp_path / "a.svg").read_text("utf-8")
    assert all(f.endswith(", sans-serif") for f in re.findall(r'font-family="([^"]*)"', svg))
    without_text = re.sub(r"(?s)<text.*?</text>", "", svg)
    fonts = [os.environ["QT_QPA_FONTDIR"]] if "QT_QPA_FONTDIR" in os.environ else None
    drawn = [svg_to_bytes(svg_string=each, dpi=96, font_dirs=fonts) for each in (svg, without_text)]
    assert drawn[0] != drawn[1]
