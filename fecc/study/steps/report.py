"""Write a study's summaries and its page."""

import json
from collections.abc import Sequence

from fecc.atomic import StrPath, write_text
from fecc.report.study_page import study_page
from fecc.report.summary import headlines, study_brief, study_summary
from fecc.results.findings import Findings


def write_summaries(found: Findings, summary_path: StrPath, brief_path: StrPath, headlines_path: StrPath) -> None:
    """Write the text that a run of one study ends with, the few lines for a run of several, and those for the index."""
    write_text(summary_path, study_summary(found))
    write_text(brief_path, study_brief(found))
    write_text(headlines_path, json.dumps(headlines(found), ensure_ascii=False))


def write_page(found: Findings, title: str, files: Sequence[str], path: StrPath) -> None:
    """Write the report, as one page that needs no other file. It links to the tables among the study's `files`."""
    write_text(path, study_page(title, found, files))
