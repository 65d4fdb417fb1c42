"""What a study says of the pairs whose sign changes with the season."""

import xarray as xr

from fecc.analyses.seasons.figures import MOST_SHOWN, changing_pairs
from fecc.analyses.seasons.statistics import SEASONS, SIGN_CHANGES
from fecc.analyses.telling import Page, Words
from fecc.errors import Caution
from fecc.results.findings import Findings
from fecc.stats.evidence.details import detailed_pairs

_MOST_NAMED = 3


def _both_values(pair: xr.Dataset) -> str:
    """Return what one pair does in each season, as the predicate of a sentence."""
    values = (f"{value:+.2f} from {season}" for season, value in zip(SEASONS, pair["rho_stable"].values, strict=True))
    return f"have a link whose sign changes with the season (rho_stable is {', and '.join(values)})"


def words(found: Findings) -> Words:
    """Return a warning that names the pairs whose sign changes, and for each the words that replace its verdict."""
    if (changing := changing_pairs(found)) is None:
        has_run = "seasons" in found.analyses or found.settings["kind"] == "prices"
        return Words(settings={} if has_run else {"seasons": False})
    pairs = list(zip(*(side.tolist() for side in detailed_pairs(changing, found.curves)), strict=True))
    of_pairs = {pair: _both_values(changing.isel(pair=place)) for place, pair in enumerate(pairs)}
    sentences = [f"{found.names[a]} and {found.names[b]} {of_pairs[a, b]}." for a, b in pairs[:_MOST_NAMED]]
    if more := pairs[_MOST_NAMED:]:
        sentences.append(f"The sign changes in {len(more):,} more, which seasons.csv lists.")
    summer, winter = (list(months) for months in SEASONS.values())
    sentences.append(
        "The estimate for the whole year mixes the two seasons, which may cancel. "
        f"To study one alone, set `months: {summer}` or `months: {winter}`."
    )
    names = list(dict.fromkeys(found.names[series] for pair in pairs for series in pair))
    cures = [{"months": summer}, {"months": winter}]
    return Words(
        cautions=[Caution("sign-changes", SIGN_CHANGES, " ".join(sentences), {}, cures, names)], of_pairs=of_pairs
    )


def page(found: Findings) -> Page | None:
    """Return what the page shows of the pairs whose sign changes, or None if there is none."""
    if (changing := changing_pairs(found)) is None:
        return None
    return Page({"count": changing.sizes["pair"], "most_shown": MOST_SHOWN})
