"""Write a study's summaries and its page."""

from fecc.atomic import StrPath, write_text
from fecc.report.study_page import study_page
from fecc.report.summary import study_brief, study_summary
from fecc.results.findings import Findings


def write_summaries(found: Findings, summary_path: StrPath, brief_path: StrPath) -> None:
    """Write the text that a run of one study ends with, and the few lines for a run of several."""
    write_text(summary_path, study_summary(found))
    write_text(brief_path, study_brief(found))


def write_page(found: Findings, title: str, path: StrPath) -> None:
    """Write the report, as one page that needs no other file."""
    write_text(path, study_page(title, found))
