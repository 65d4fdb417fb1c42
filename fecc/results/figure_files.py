"""Tell the figures that fecc saved from any other file in their folder, so that it never deletes a user's."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from fecc.atomic import temporary_beside

_TAIL = 2**16  # bytes at either end of a file, where its metadata lies


def figure_mark(name: str) -> str:
    """Return the text in a saved figure's metadata. It holds the name, so a copy under another is the user's."""
    return f"fecc figure {quote(name)}."


def _ends_of(path: Path) -> bytes:
    with path.open("rb") as file:
        head = file.read(_TAIL)
        file.seek(max(path.stat().st_size - _TAIL, 0))
        return head + file.read()


def _is_own(png: Path, pdf: Path) -> bool:
    """Tell whether fecc saved a figure's two files. Earlier releases left no mark, but neither a date nor any text."""
    picture, document = _ends_of(png), _ends_of(pdf)
    if figure_mark(png.stem).encode() in picture:
        return True
    return b"/Producer (Matplotlib" in document and b"/CreationDate" not in document and b"tEXt" not in picture


def own_figures(folder: Path) -> list[Path]:
    """Return the files in a folder that fecc saved as figures."""
    twins = [(png, png.with_suffix(".pdf")) for png in sorted(folder.glob("*.png"))]
    return [file for png, pdf in twins if pdf.is_file() and _is_own(png, pdf) for file in (png, pdf)]


def remove_own_figures(folder: Path) -> None:
    """Delete fecc's figures from a folder, and the folder too unless it holds anything else."""
    for file in own_figures(folder):
        file.unlink()
    with suppress(OSError):
        (folder / ".snakemake_timestamp").unlink(missing_ok=True)  # Snakemake's mark of a folder that a rule made
        folder.rmdir()


@contextmanager
def replacing_figures(folder: Path) -> Iterator[Path]:
    """Yield an empty folder, whose files replace fecc's earlier figures if the block ends without an error."""
    with temporary_beside(folder) as part:
        part.mkdir()
        yield part
        remove_own_figures(folder)
        folder.mkdir(exist_ok=True)
        for file in part.iterdir():
            file.replace(folder / file.name)
