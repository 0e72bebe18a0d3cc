"""Charts as image files, all in one style."""

import io
import warnings

import matplotlib as mpl
from matplotlib.figure import Figure

from netflow.report.answer import Chart

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")


def image(chart: Chart, form: str) -> bytes:
    """The chart as png, svg or pdf. A `$` in a label stays a `$`."""
    style = {
        "text.parse_math": False,
        "text.usetex": False,
        "axes.formatter.useoffset": False,
        "axes.prop_cycle": mpl.rcsetup.cycler(color=COLOURS),
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.alpha": 0.3,
        "legend.frameon": False,
        "svg.hashsalt": "netflow",
    }
    with mpl.rc_context(style), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure, buffer = Figure(figsize=(9, 5), layout="constrained"), io.BytesIO()
        chart.draw(figure)
        figure.savefig(buffer, format=form, dpi=130)
    return buffer.getvalue()
