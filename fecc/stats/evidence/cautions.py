"""The warnings about all estimates of a study. The library and the report both take them from here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import get_args

import xarray as xr

from fecc.cures import advice
from fecc.errors import Caution, listing
from fecc.stats.conventions import ENOUGH_DAYS, MOST_DETAILED_SERIES, UNEQUAL_DAYS, Values
from fecc.stats.evidence.census import Census, day_range
from fecc.stats.evidence.flags import FLAG_MEANINGS, WHY_EMPTY
from fecc.stats.inputs.samples import are_returns
from fecc.stats.recipe.choices import Recipe, Term
from fecc.stats.recipe.patterns import driven_series

_FALSE_LINKS = (
    "The chance level does not allow for that, so such series are shown as linked even if they are unrelated."
)
_PATTERNS = {  # in a few words, and in full
    "season": (
        "the season drives extremes",
        "The season drives the extreme days of {}: much of their distance from the mean curve is usual for their time "
        "of year. To ask about unusual days, set `center: seasonal`.",
    ),
    "trend": ("a trend makes false links", f"There is a trend over the record in {{}}. {_FALSE_LINKS}"),
    "weekdays": (
        "the weekdays make false links",
        f"Some days of the week differ from the others in {{}}, beyond a plain weekend. {_FALSE_LINKS}",
    ),
    "drift": (
        "undated curves drift",
        "The curves have no dates, and those of {} drift slowly, as with a season or a trend. Series that drift "
        "together are shown as linked even if they are unrelated. Give the dates as the coordinate `day`, so that the "
        "calendar can be allowed for.",
    ),
}


@dataclass(frozen=True)
class Survey:
    """What the warnings must know of a study's estimates."""

    curves: xr.DataArray  # only their labels are used
    result: xr.Dataset
    census: Census
    recipe: Recipe
    scores: Values  # of each series, in the check of the calendar

    @cached_property
    def driven(self) -> dict[str, list[str]]:
        """By pattern of the calendar, the series whose extreme days it drives. Returns have no season to remove."""
        names = self.result["series_b"].values
        driven = {pattern: list(map(str, names[is_so])) for pattern, is_so in driven_series(self.scores).items()}
        return driven | {"season": []} if are_returns(self.curves) else driven

    @property
    def _series_count(self) -> int:
        return self.result.sizes["series_b"]

    def named(self, kind: str, most: int = 1) -> str:
        """Name the first pairs of one kind in the census."""
        names = self.result["series_b"].values
        return " and ".join(f"{names[a]} with {names[b]}" for a, b in self.census[kind].first[:most])

    def some_pairs(self, kind: str) -> str:
        """Name the pairs of one kind in the census, or count them if they are many."""
        count, total = self.census[kind].count, self.census["all"].count
        if count <= 2:
            return self.named(kind, 2)
        if count == total:
            return "all pairs"
        examples = f" (such as {self.named(kind, 2)})" if self._series_count <= MOST_DETAILED_SERIES else ""
        return f"{count:,} of {total:,} pairs{examples}"

    def some_series(self, texts: Sequence[str]) -> str:
        """Name some series, or count them if they are many in a large study."""
        if self._series_count > MOST_DETAILED_SERIES and len(texts) > 4:
            return f"{len(texts):,} of {self._series_count:,} series"
        return listing(texts, 4)

    def all_or_some(self, names: Sequence[str]) -> str:
        """Name some series, unless they are all."""
        return "all series" if len(names) == self._series_count else self.some_series(names)


def _of_empty_pairs(survey: Survey) -> Iterator[Caution]:
    for kind, why in WHY_EMPTY.items():
        if count := survey.census[kind].count:
            which = f"{count:,} pairs, such as {survey.named(kind)}" if count > 1 else survey.named(kind)
            yield Caution("empty-pairs", "some pairs are empty", f"There is no estimate for {which}: {why}.")


def _of_the_pairs_days(survey: Survey) -> Iterator[Caution]:
    """Yield the warnings about pairs that have few days, or that differ much in their days."""
    fewest, most = day_range(survey.result, survey.census)
    if fewest < ENOUGH_DAYS <= survey.curves.sizes["day"]:
        text = (
            f"Some pairs have under {ENOUGH_DAYS} days, so their estimates are very uncertain. "
            f"{survey.named('fewest days')} has {fewest}."
        )
        yield Caution("few-days", "few days in some pairs", text)
    if most >= UNEQUAL_DAYS * fewest:
        text = (
            f"The pairs have very different numbers of days, from {fewest:,} ({survey.named('fewest days')}) to "
            f"{most:,} ({survey.named('most days')}), and so may have seen different events."
        )
        if survey.recipe.extreme_share is None:
            high, low = (Recipe().stable_k(days) / days for days in (fewest, most))
            text += (
                f" Their extreme days are also a different share of them, from {low:.1%} to {high:.1%}, so their "
                f"values do not measure quite the same thing. To compare them, set `extreme_share: {high:.2g}`."
            )
        yield Caution("unequal-days", "pairs differ in days", text)


def _of_the_calendar(survey: Survey) -> Iterator[Caution]:
    """Yield a warning for each pattern that drives some series' extreme days. Each cure holds for all at once."""
    driven, recipe = survey.driven, survey.recipe
    cure: dict[str, object] = {} if recipe.center else {"center": "mean"}
    cure["adjust"] = [term for term in get_args(Term) if recipe.removes(term) or driven[term]]
    for pattern, (short, cause) in _PATTERNS.items():
        if not (names := driven[pattern]):
            continue
        text = cause.format(survey.all_or_some(names))
        if pattern == "season":
            yield Caution(pattern, short, text, {}, [{"center": "seasonal"}], names)
        elif pattern == "drift":
            yield Caution(pattern, short, text, series=names)
        else:
            yield Caution(pattern, short, advice(text, cure), cure, series=names)


def estimate_cautions(survey: Survey) -> Iterator[Caution]:
    """Yield the warnings that touch both estimates: of few days, empty pairs, the calendar and missing intervals."""
    if (days := survey.curves.sizes["day"]) < ENOUGH_DAYS:
        text = f"There are only {days} days. Under {ENOUGH_DAYS}, every estimate is very uncertain."
        yield Caution("few-days", "few days", text)
    yield from _of_empty_pairs(survey)
    if survey.census["fewest days"].first:
        yield from _of_the_pairs_days(survey)
    yield from _of_the_calendar(survey)
    if survey.census["no interval"].count:
        text = f"For {survey.some_pairs('no interval')}, {FLAG_MEANINGS['no interval']}. Use a longer period."
        yield Caution("no-interval", "too few spells to judge some pairs", text)
