"""Figures as pgfplots pictures, in black and grey."""

import math

from symiir.derivation.document import Curve, Panel
from symiir.rendering.escaping import tex_text

_LINES = (
    "black, thick",
    "black, thick, dashed",
    "black, thick, dotted",
    "black, thick, dashdotted",
    "gray, very thick",
    "gray, very thick, dashed",
    "gray, very thick, dotted",
    "gray, very thick, dashdotted",
    "lightgray, line width=2.5pt",
)
_STYLES = {
    "guide": "gray, thin",
    "mask": "lightgray, line width=2.5pt",
    "stems": "black, ycomb, mark=*, mark size=1.3pt",
    "poles": "black, thick, only marks, mark=x, mark size=3.2pt",
    "zeros": "black, only marks, mark=o, mark size=2.6pt",
}


def _snapped(value: float, span: tuple[float, float]) -> str:
    """To a millionth of the axis, so that no floating-point dust reaches the file."""
    places = 6 - math.ceil(math.log10(span[1] - span[0]))
    return f"{round(value, places) + 0.0:.12g}"


def _coordinates(curve: Curve, panel: Panel) -> str:
    points = [
        f"({_snapped(x, panel.x_range)},{_snapped(y, panel.y_range)})" if math.isfinite(x + y) else "(nan,nan)"
        for x, y in curve.points
    ] or ["(nan,nan)"]
    return "\n".join(" ".join(points[k : k + 6]) for k in range(0, len(points), 6))


def picture(panel: Panel, share: float) -> str:
    """`share` is the part of the line's width that the axes take, without their labels."""
    height = share if panel.is_plane else 0.42 * share
    labelled = [curve for curve in panel.curves if curve.label]
    columns = 1 if panel.is_plane or share < 0.7 else min(3, len(labelled))
    options = [
        rf"scale only axis, width={share:.2f}\linewidth, height={height:.2f}\linewidth",
        f"xlabel={{{tex_text(panel.x_label)}}}, ylabel={{{tex_text(panel.y_label)}}}",
        "xmin={}, xmax={}, ymin={}, ymax={}".format(
            *(_snapped(end, span) for span in (panel.x_range, panel.y_range) for end in span)
        ),
        r"label style={font=\footnotesize}, tick label style={font=\scriptsize}, unbounded coords=jump",
        r"tick label style={/pgf/number format/fixed, /pgf/number format/precision=4, /pgf/number format/1000 sep={}}",
        r"every x tick scale label/.style={at={(1,0)}, anchor=north east, yshift=-2.4ex}",
        r"legend style={font=\scriptsize, draw=none, at={(0.5,1)}, yshift=2.6ex, anchor=south}",
        f"legend columns={columns or 1}",
        "legend cell align=left"
        + (", max space between ticks=40" if panel.is_plane else ", grid=major, grid style={black!10}"),
    ]
    lines, plots = iter(_LINES), []
    for curve in panel.curves:
        style = (_STYLES.get(curve.kind) or next(lines)) + ", forget plot" * (not curve.label)
        plots.append(f"\\addplot[{style}] coordinates {{\n{_coordinates(curve, panel)}}};")
        plots += [f"\\addlegendentry{{{tex_text(curve.label)}}}"] * bool(curve.label)
    begin = "\\begin{tikzpicture}\n\\begin{axis}[" + ",\n  ".join(options) + "]"
    return "\n".join([begin, *plots, "\\end{axis}\n\\end{tikzpicture}"])
