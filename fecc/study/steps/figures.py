"""Write a study's figures as files."""

from collections.abc import Callable

from fecc.atomic import StrPath
from fecc.plots.gallery import save_gallery
from fecc.report.study_figures import study_figures
from fecc.results.findings import Findings


def write_figures(
    found: Findings, which: str, folder: StrPath, workers: int = 1, meanwhile: Callable[[], None] | None = None
) -> None:
    """Save `all` figures, or the `main` ones. `meanwhile` is other work for this process, while its forks draw."""
    save_gallery(study_figures(found, with_pairs=which == "all"), folder, bool(found.synthetic), workers, meanwhile)
