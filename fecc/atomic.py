"""Write under a temporary name, so that a killed run leaves nothing half-written."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    path.unlink(missing_ok=True)


@contextmanager
def atomic(target: str | Path) -> Iterator[Path]:
    """A path for a file or a folder, which becomes `target` if the block ends well."""
    target = Path(target)
    target.parent.mkdir(parents=True, exist_ok=True)
    part = target.with_name(f".{target.name}.part")
    _remove(part)
    try:
        yield part
        if target.is_dir():
            _remove(target)
        os.replace(part, target)
    finally:
        _remove(part)


def write_text(target: str | Path, text: str) -> None:
    with atomic(target) as part:
        part.write_text(text, encoding="utf-8")
