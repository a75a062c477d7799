"""What every plot shares. Nothing here uses pyplot."""

import base64
import io
import warnings
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from solardesal.aliases import Records
from solardesal.errors import InputError
from solardesal.report.labels import printable
from solardesal.report.rounding import rounded
from solardesal.results.result import Result

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"
INK, GREY = "#22303c", "#78838c"
WIDTH, SMALL = 4.8, 8  # inches, which suits a phone and half a page; points


class NoDataError(InputError):
    """The result holds nothing for this plot."""


class Plot(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        self.savefig(file := io.BytesIO(), format="png", dpi=130)
        return file.getvalue()


def literal(text: Any) -> str:
    """Text that matplotlib draws as it is, rather than as mathematics."""
    return printable(str(text)).replace("$", r"\$")


def panels(height: float = 3.0, rows: int = 1) -> tuple[Figure, list[Any]]:
    """A figure, and its axes from the top, which share their x."""
    figure = Plot(figsize=(WIDTH, height), layout=ConstrainedLayoutEngine(w_pad=0.1))  # room for a browser's fonts
    stack = list(figure.subplots(rows, sharex=True, squeeze=False).flat)
    for axes in stack:
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=SMALL + 0.5)
        axes.set_axisbelow(True)
        axes.grid(color="#e6eaed")
        for axis in (axes.xaxis, axes.yaxis):
            axis.label.set_size(SMALL + 1)
    return figure, stack


def legend(axes: Any, columns: int = 3) -> None:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, frameon=False, fontsize=SMALL, borderpad=0)


def name_rows(axes: Any, names: list[str]) -> None:
    """Label horizontal bars, the first at the top."""
    axes.set_yticks(range(len(names)), [literal(name if len(name) <= 28 else f"{name[:27]}…") for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.grid(visible=False, axis="y")


def bars(figures: dict[str, float], title: str, digits: int | None = None) -> Figure:
    """Named amounts from the largest, with negative ones in another colour. `digits` is a count of decimals."""
    figure, (axes,) = panels(max(0.9 + 0.28 * len(figures), 2.0))
    names = sorted(figures, key=lambda name: -figures[name])
    amounts = [figures[name] for name in names]
    axes.barh(range(len(names)), amounts, 0.65, color=[GREEN if amount < 0 else BLUE for amount in amounts])
    for row, amount in enumerate(amounts):
        text = rounded(amount) if digits is None else f"{round(amount, digits) + 0.0:,.{digits}f}"
        axes.annotate(text, (max(amount, 0), row), (3, -3), textcoords="offset points", size=SMALL)
    name_rows(axes, names)
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.margins(x=0.15)
    axes.set_xlabel(title)
    return figure


def rows_of(result: Result, table: str, *columns: str) -> Records:
    """A table that a plot needs, with these columns."""
    if not (rows := result.tables.get(table)) or any(column not in rows[0] for column in columns):
        raise NoDataError(f"This {result.plant} result has no {table} table to draw. Choose another plot.")
    return rows


def data_address(figure: Figure) -> str:
    """The figure as SVG, in an address that holds it whole. The same figure always gives the same address."""
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "solardesal", "svg.image_inline": True}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser draws the text, in its own fonts
        figure.savefig(file := io.BytesIO(), format="svg", metadata={"Date": None}, dpi=200)
    return f"data:image/svg+xml;base64,{base64.b64encode(file.getvalue()).decode()}"
