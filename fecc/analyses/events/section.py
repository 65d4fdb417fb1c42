"""What a study says of its events."""

from fecc.analyses.telling import Page, Words
from fecc.results.findings import Findings


def words(found: Findings) -> Words:
    """Return the key `events`, for the text for a paper's methods."""
    return Words(settings={"events": "events" in found.analyses})


def page(found: Findings) -> Page | None:
    """Return nothing, since the page shows no event."""
    return None
