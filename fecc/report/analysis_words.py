"""What all analyses add to the sentences of a study."""

from fecc.analyses import part
from fecc.analyses.catalogue import ANALYSES
from fecc.analyses.telling import Words
from fecc.results.findings import Findings, once_a_study


@once_a_study  # some read every pair
def analysis_words(found: Findings) -> list[Words]:
    """Return the words of each analysis, in the order of the catalogue."""
    return [part(analysis.name, "section").words(found) for analysis in ANALYSES]


def pair_words(found: Findings, a: int, b: int) -> str:
    """Return what the analyses say that a pair does, if its verdict alone would mislead; and else nothing."""
    return ", and ".join(words.of_pairs[a, b] for words in analysis_words(found) if (a, b) in words.of_pairs)
