"""Figures drawn by matplotlib, in black and grey. No window is opened and no global state is touched."""

import io
from collections.abc import Sequence
from typing import Any

from symiir.derivation.document import Figure, Panel
from symiir.rendering.extras import require

_LINES = [
    (colour, style, weight) for colour, weight in (("black", 1.2), ("0.55", 1.8)) for style in ("-", "--", ":", "-.")
]
_LINES.append(("0.8", "-", 3))
_STYLES: dict[str, dict[str, Any]] = {
    "guide": {"color": "0.6", "linewidth": 0.6},
    "mask": {"color": "0.78", "linewidth": 3},
    "stems": {"color": "black", "linestyle": "", "marker": "o", "markersize": 3},
    "poles": {"color": "black", "linestyle": "", "marker": "x", "markersize": 6},
    "zeros": {"color": "black", "linestyle": "", "marker": "o", "markersize": 6, "fillstyle": "none"},
}


def draw(figures: Sequence[Figure]) -> Any:
    """One matplotlib figure, with a row for each of ours."""
    base = require("matplotlib.figure", "plotting", "plots").Figure

    class Picture(base):  # type: ignore[misc, valid-type]
        def _repr_png_(self) -> bytes:
            return png(self)

    rows = [figure.panels() for figure in figures]
    canvas = Picture(figsize=(6.3, 3.1 * len(rows)), layout="constrained")
    for row, panels in zip(canvas.subfigures(len(rows), squeeze=False)[:, 0], rows):
        for axes, panel in zip(row.subplots(1, len(panels), squeeze=False)[0], panels):
            _draw_panel(axes, panel)
    return canvas


def _draw_panel(axes: Any, panel: Panel) -> None:
    lines = iter(_LINES)
    for curve in panel.curves:
        x, y = ([point[k] for point in curve.points] for k in (0, 1))
        style = _STYLES.get(curve.kind) or dict(zip(("color", "linestyle", "linewidth"), next(lines)))
        axes.plot(x, y, label=curve.label or None, **style)
        if curve.kind == "stems":
            axes.vlines(x, 0, y, color="black", linewidth=0.6)
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label, xlim=panel.x_range, ylim=panel.y_range)
    axes.tick_params(labelsize=8)
    axes.ticklabel_format(scilimits=(-3, 4), useMathText=True)
    if panel.is_plane:
        axes.set_aspect("equal")
    else:
        axes.grid(color="0.92")
    if any(curve.label for curve in panel.curves):
        columns = 1 if panel.is_plane else 3
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1.03), ncols=columns, frameon=False, fontsize=8)


def png(canvas: Any) -> bytes:
    buffer = io.BytesIO()
    canvas.savefig(buffer, format="png", dpi=150, metadata={"Software": None})
    return buffer.getvalue()
