"""Save figures as PNG and PDF."""

from collections.abc import Iterable, Iterator

from matplotlib.figure import Figure

from fecc.atomic import atomic
from fecc.plots.style import GREY, styled

Figures = Iterator[tuple[str, Figure]]
_STAMP_INCHES = 0.16


def new_figure(width: float, height: float) -> Figure:
    """A strip at the foot stays free for the mark of synthetic data."""
    figure = Figure((width, height))
    figure.set_layout_engine("constrained", rect=(0, _STAMP_INCHES / height, 1, 1 - _STAMP_INCHES / height))
    return figure


def save_gallery(figures: Iterable[tuple[str, Figure]], folder: str, synthetic: bool) -> None:
    with atomic(folder) as part, styled():
        part.mkdir()
        for name, figure in figures:
            if synthetic:
                figure.text(0.99, 0.008, "SYNTHETIC DATA", ha="right", va="bottom", color=GREY, fontsize=7)
            figure.savefig(part / f"{name}.png", dpi=200, pil_kwargs={"compress_level": 3})
            figure.set_layout_engine(None)  # the layout is done
            figure.savefig(part / f"{name}.pdf", dpi=200, metadata={"CreationDate": None})
