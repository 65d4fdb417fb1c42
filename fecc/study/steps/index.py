"""Write the page that links all studies, and the lines on their latest days."""

import html
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from fecc.atomic import StrPath, write_text
from fecc.report.pages import render


def _headlines_in(path: Path) -> dict[str, list[str]]:
    """Return a data study's headlines, or for a simulation the first line of its summary."""
    text = path.read_text("utf-8")
    return json.loads(text) if path.suffix == ".json" else {"recent": [], "answer": [text.partition("\n")[0]]}


def _recent_lines(study: Mapping[str, Any]) -> str:
    """Return a study's latest days as one line of HTML. Markdown passes that on, so no name can become markup."""
    parts = [("h3", study["name"]), *(("p", text) for text in study["recent"])]
    return "".join(f"<{tag}>{html.escape(' '.join(text.split()))}</{tag}>" for tag, text in parts) + "\n\n"


def write_index(
    names: Mapping[str, str], headlines: Sequence[StrPath], page_path: StrPath, recent_path: StrPath
) -> None:
    """Write index.html and recent.md. `names` has each study's name by its folder, and `headlines` a file for each."""
    studies = [
        {"name": name, "folder": quote(folder), **_headlines_in(Path(path))}
        for (folder, name), path in zip(names.items(), headlines, strict=True)
    ]
    write_text(page_path, render("index.html", title="fecc studies", studies=studies))
    write_text(recent_path, "".join(_recent_lines(study) for study in studies if study["recent"]))
