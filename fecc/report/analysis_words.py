"""What all analyses add to the sentences of a study."""

from fecc.analyses import part
from fecc.analyses.catalogue import ANALYSES
from fecc.analyses.telling import Words
from fecc.results.findings import Findings, once_a_study


@once_a_study  # some read every pair
def analysis_words(found: Findings) -> list[Words]:
    """Return the words of each analysis, in the order of the catalogue."""
    return [part(analysis.name, "section").words(found) for analysis in ANALYSES]
