"""Save figures as PNG and PDF."""

import multiprocessing
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from fecc.atomic import StrPath
from fecc.errors import CannotRun
from fecc.plots.style import GREY, styled
from fecc.results.figure_files import figure_mark, replacing_figures

Drawing = Callable[[], Figure]
Figures = Iterator[tuple[str, Drawing]]  # by name; each is drawn only when it is wanted
_STAMP, _STAMP_INCHES = "SYNTHETIC DATA", 0.16
_SECOND_LINE = 0.12  # inches for a long label at the left


def new_figure(width: float, height: float) -> Figure:
    """Return a figure of so many inches, with a free strip at its foot for the mark of synthetic data."""
    figure = Figure((width, height), dpi=200)
    figure.set_layout_engine("constrained", rect=(0, _STAMP_INCHES / height, 1, 1 - _STAMP_INCHES / height))
    return figure


def new_panels(down: int, across: int, size: tuple[float, float], room: tuple[float, float]) -> np.ndarray:
    """Return a grid of axes of one size, with the `room` of so many inches above each and below it.

    Measuring the text for a layout would take most of the time, so all places are fixed.
    """
    (width, height), (above, below), beside = size, room, 0.62
    whole = across * (width + beside) + 0.15 + _SECOND_LINE, down * (height + above + below) + _STAMP_INCHES
    figure, axes = Figure(whole, dpi=170), np.empty((down, across), object)
    for row, column in np.ndindex(axes.shape):
        left = _SECOND_LINE + beside + column * (width + beside)
        top = whole[1] - above - row * (height + above + below)
        ax = axes[row, column] = figure.add_axes(tuple(np.divide([left, top - height, *size], whole * 2)))
        ax.xaxis.set_label_coords(0.5, -0.27 / height)
        ax.yaxis.set_label_coords(-0.42 / width, 0.5)
    return axes


def _drawn(draw: Drawing, synthetic: bool) -> Figure:
    """Draw a figure, and mark it if its data is synthetic."""
    figure = draw()
    if synthetic and _STAMP not in (text.get_text() for text in figure.texts):  # a figure may be used again
        figure.text(0.99, 0.008, _STAMP, ha="right", va="bottom", color=GREY, fontsize=7)
    return figure


def as_image(draw: Drawing, synthetic: bool) -> Image.Image:
    """Draw a figure, and return its pixels."""
    with styled():
        return _pixels(_drawn(draw, synthetic))


def _pixels(figure: Figure) -> Image.Image:
    canvas = figure.canvas if isinstance(figure.canvas, FigureCanvasAgg) else FigureCanvasAgg(figure)
    canvas.draw()
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def _save(figures: Sequence[tuple[str, Drawing]], folder: Path, synthetic: bool, taken: Any) -> None:
    """Take the next figure until none is left. `taken` counts them for all workers."""
    while True:
        with taken.get_lock():
            place, taken.value = taken.value, taken.value + 1
        if place >= len(figures):
            return
        name, figure = figures[place][0], _drawn(figures[place][1], synthetic)
        texts = PngInfo()
        texts.add_text("Software", figure_mark(name))
        _pixels(figure).save(folder / f"{name}.png", compress_level=2, pnginfo=texts, dpi=(figure.dpi, figure.dpi))
        figure.set_layout_engine(None)  # the layout is done
        figure.savefig(folder / f"{name}.pdf", metadata={"CreationDate": None})


def save_gallery(
    figures: Iterable[tuple[str, Drawing]],
    folder: StrPath,
    synthetic: bool,
    workers: int = 1,
    meanwhile: Callable[[], None] | None = None,
) -> None:
    """Save each figure as PNG and PDF. Further workers are forks, which start with the data in place.

    This process calls `meanwhile` before it joins in, so that other work leaves no core idle.
    """
    forks = multiprocessing.get_context("fork")
    with replacing_figures(Path(folder)) as part, styled():
        work = partial(_save, list(figures), part, synthetic, forks.Value("i", 0))
        helpers = [forks.Process(target=work, daemon=True) for _ in range(workers - 1)]
        for helper in helpers:
            helper.start()
        if meanwhile:
            meanwhile()
        work()
        for helper in helpers:
            helper.join()
        if any(helper.exitcode for helper in helpers):
            raise CannotRun("Drawing a figure failed. Run again with `--cores 1` to see why.")
