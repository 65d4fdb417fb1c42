"""What the `words` and the `page` of an analysis' section.py return."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fecc.errors import Caution


class Words(NamedTuple):
    """What an analysis adds to the sentences of a study."""

    finding: str = ""  # ends the first paragraph of the answer, in place of a sentence on the pairs
    answer: Sequence[str] = ()  # further paragraphs of the answer
    recent: Sequence[str] = ()  # paragraphs on the latest days, with which the report and the index open
    summary: Sequence[str] = ()  # for summary.txt, after the pairs
    brief: Sequence[str] = ()  # for brief.txt, after the pairs
    headlines: Sequence[str] = ()  # for the index, after the first paragraph of the answer
    cautions: Sequence[Caution] = ()
    of_pairs: Mapping[tuple[int, int], str] = {}  # what these pairs do, where their verdict alone would mislead
    settings: Mapping[str, Any] = {}  # its keys, for the text for a paper's methods
    on_page: "Words | None" = None  # a shorter `finding` and `answer` for the page, where a picture tells the rest


class Page(NamedTuple):
    """What an analysis adds to the report, through the section.html, section.css and section.js that it has."""

    values: Mapping[str, Any] = {}  # for section.html, whose macros are named after the places that study.html offers
    data: Any = None  # for section.js, as JSON in the element NAME-data
    has_map: bool = False
