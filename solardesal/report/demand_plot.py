"""A demand file as it was read."""

import io
import warnings
from pathlib import Path

from matplotlib.figure import Figure

from solardesal.errors import InputError
from solardesal.files import write_atomically
from solardesal.report.canvas import BLUE, RED, SMALL, legend, literal, panels
from solardesal.weather import DemandTable
from solardesal.weather.sun import MONTH_STARTS


def demand_year(demand: DemandTable) -> Figure:
    """Each day's water, above a map of every hour, in which a clock that moves or a meter that fails stands out."""
    hours = demand.hourly_m3.reshape(365, 24) / (demand.hourly_m3.mean() if demand.is_shape else 1)
    days = hours.mean(axis=1) if demand.is_shape else hours.sum(axis=1)
    daily_unit, hourly_unit = ("Multiple of the mean",) * 2 if demand.is_shape else ("m³/day", "m³/h")
    figure, (above, below) = panels(4.4, rows=2)
    figure.suptitle(literal(", ".join(filter(None, [demand.column[:36], demand.period]))), size=SMALL + 1)
    above.stairs(days, color=BLUE, baseline=None, label="Each day")
    above.plot(days.argmax() + 0.5, days.max(), "o", color=RED, markersize=4, clip_on=False, label="Peak day")
    above.set(ylim=(0, 1.08 * days.max()), ylabel=daily_unit)
    legend(above)
    image = below.imshow(hours.T, "Blues", vmin=0, aspect="auto", extent=(0, 365, 24, 0), interpolation="nearest")
    below.set(yticks=range(0, 25, 6), ylabel="Hour, standard time")
    below.set_xticks(MONTH_STARTS, list("JFMAMJJASOND"), ha="left")
    below.grid(visible=False)
    scale = figure.colorbar(image, ax=below)
    scale.set_label(hourly_unit, size=SMALL + 1)
    scale.ax.tick_params(labelsize=SMALL + 0.5)
    return figure


def save_demand_plot(demand: DemandTable, path: str) -> None:
    if (kind := Path(path).suffix.lower()[1:]) not in ("png", "svg", "pdf"):
        raise InputError(f"The plot {path!r} is not a picture's name. End it with .png, .svg or .pdf.")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a heading may be in a script that the font lacks
        demand_year(demand).savefig(picture := io.BytesIO(), format=kind, dpi=160)
    write_atomically(path, picture.getvalue())
