"""Decide from the fits whether a study's keys explain its bars, and say which keys would."""

from dataclasses import replace
from typing import Any

import numpy as np

from fecc.cures import Cure
from fecc.errors import FeccError, curable, listing
from fecc.notes import Note, warning
from fecc.read.claims import GUESSED, STATED
from fecc.read.faults import is_many
from fecc.read.prices.explanations import Explanation, Fit, Pool, best_fits, fit_of, shortlist
from fecc.read.prices.fit import HALF_HOUR, WHOLE_DAY
from fecc.world.exchanges import COMMON_MARKETS, MAJOR_EXCHANGES, ROUND_THE_CLOCK
from fecc.world.sessions import Market, shared_hours
from fecc.world.zones import FIXED_ZONES, first_instants, zone_named

_CONFIRMED, _GOOD, _PARTLY = 0.75, 0.6, 0.25  # scores; a day with one right edge of two has about 0.35
_CLEARLY = 0.2  # better
_FILLED = 3600  # bars fill a session if no more seconds of it are idle


def _zone_key(pool: Pool) -> str:
    if pool.clock and pool.clock.weight == STATED:
        return pool.clock.key or "stamp_timezone"
    return "timezone"


def _is_guessed(pool: Pool) -> bool:
    return pool.clock is not None and pool.clock.weight == GUESSED


def _moves_stamps(pool: Pool, zone: str | None) -> bool:
    """Return whether the stamps name other instants in this zone than they were read as."""
    some = slice(None, None, len(pool.time) // 200 + 1)
    return zone is not None and bool((first_instants(pool.wall[some], zone_named(zone)) != pool.time[some]).any())


def _cure(pool: Pool, study: Market, explanation: Explanation) -> dict[str, Any]:
    """Return the keys that turn the study into the explanation."""
    (market, zone), cure = explanation, dict[str, Any]()
    is_other = market.exchange != study.exchange
    if is_other:
        cure = {"exchange": market.exchange, **({"session": None} if study.hours else {})}
    if pool.clock is None:
        if not _moves_stamps(pool, zone):
            return cure
        cure["ignore_offsets"] = True
    is_implied = zone == str((market if is_other else study).zone) and (pool.clock is None or _is_guessed(pool))
    if zone and not is_implied and (_moves_stamps(pool, zone) or (is_other and _is_guessed(pool))):
        cure[_zone_key(pool)] = zone
    return cure


def _two_exchanges(pool: Pool, study: Market, other: Explanation) -> FeccError:
    name = other.market.exchange
    cause = f"{pool.source} keeps the hours of {name}, and other tickers those of {study.exchange}."
    if _moves_stamps(pool, other.zone):
        advice = "Their stamps are on different clocks too. Give each exchange a study, or add offsets to the stamps."
        return curable("two-exchanges", cause, {}, afterword=advice)
    if hours := shared_hours(study, other.market, pool.time[0]):
        return curable(
            "two-exchanges", f"{cause} A study can use the hours that they share.", {"session": hours.keys()}
        )
    return curable("two-exchanges", cause, {}, afterword="They share no hours, so give each exchange a study.")


def _is_displaced(fit: Fit) -> bool:
    return is_many(len(fit.odd_days), len(fit.scores) + 1)


def _advise(pool: Pool, mine: Fit, fits: list[Fit], notes: list[Note]) -> None:
    """Stop where the study's curves must be wrong. Warn where they may be what the user wants."""
    study, best = mine.explanation.market, fits[0].explanation
    cure, *others = dict.fromkeys(Cure(_cure(pool, study, fit.explanation)) for fit in fits)
    alike = [each for each in others if each][:3]
    name, is_filled = best.market.exchange, mine.idle <= _FILLED and not pool.has_skipped and not _is_displaced(mine)
    is_plain = "exchange" not in cure or (len(cure) == 1 and name in MAJOR_EXCHANGES)
    cause = f"The bars do not fit the hours of {study.exchange}, but those of {name}."
    if name == study.exchange:
        cause = f"The bars do not fit the hours of {name} on the clock that they were read on."
    if not cure:
        return
    if (is_plain and not (study.hours and is_filled)) or not (is_filled or (study.is_named and mine.score > _PARTLY)):
        if "exchange" in cure and study.seen.get("confirmed"):
            raise _two_exchanges(pool, study, best)
        hint = "If the tickers trade on two exchanges, set `session:` to the hours that they share."
        afterword = hint if study.is_named and "exchange" in cure else ""
        raise curable("wrong-market", f"{pool.source}: {cause}", cure, alike, afterword)
    if "exchange" not in cure or not (study.is_named or study.hours):
        if "exchange" in cure and (name in ROUND_THE_CLOCK or not _moves_stamps(pool, best.zone)):
            zone = {_zone_key(pool): best.zone} if pool.clock and _moves_stamps(pool, best.zone) else {}
            alike.append(Cure(exchange=study.exchange, **zone))
        notes.append(warning("unconfirmed-market", cause, cure, alike))
    elif _is_guessed(pool) and mine.score <= _PARTLY and _moves_stamps(pool, best.zone):
        cause = f"The bars cannot confirm the zone of their stamps. They keep the hours of {name} in {best.zone}."
        is_longer = name in ROUND_THE_CLOCK or "timezone" in cure
        notes.append(warning("unconfirmed-zone", cause, {"timezone": best.zone} if is_longer else cure))


def _is_vague(pool: Pool, mine: Fit) -> bool:
    """Return whether long bars fit the default exchange only roughly, as those of many exchanges would."""
    study = mine.explanation.market
    return (
        not (study.is_named or study.hours) and pool.as_read.size >= HALF_HOUR and bool(np.median(mine.scores) < 0.92)
    )


def _doubt(pool: Pool, mine: Fit, notes: list[Note]) -> None:
    """Judge the study's keys by themselves, since nothing else is clearly better."""
    study = mine.explanation.market
    if mine.idle == WHOLE_DAY or _is_displaced(mine):
        cause = f"{pool.source}: the bars do not fit the hours of {study.exchange}, and no other calendar or zone fits."
        advice = "The file may lack the regular session, or mix zones. Check `exchange:`, `timezone:` and `session:`."
        raise curable("no-market", cause, {}, afterword=advice)
    if _is_vague(pool, mine) or (not (study.is_named or study.hours) and np.median(mine.scores) < _GOOD):
        likely = list(dict.fromkeys(each.market.exchange for each in _remembered(pool, mine)))[:3]
        cause = (
            f"{study.exchange} was assumed, but the bars cannot confirm it. The nearest calendars: {listing(likely)}."
        )
        notes.append(warning("unconfirmed-market", cause, afterword="Set `exchange:`, and check `timezone:`."))


def _remembered(pool: Pool, mine: Fit) -> list[Explanation]:
    """Return the shortlist. Tickers that miss the study's hours in the same way share one search."""
    study = mine.explanation.market
    key = pool.clock, pool.size, round(mine.score * 5), round(mine.idle / 3600), len(mine.odd_days) > 1
    if key not in study.seen:
        study.seen[key] = shortlist(pool, study)
    return study.seen[key]


def _is_better(rival: Fit, mine: Fit) -> bool:
    """Return whether the rival is good, and clearly better. Another exchange must show more than another zone."""
    study, (market, zone), odd_days = mine.explanation.market, rival.explanation, len(mine.odd_days)
    if market.exchange not in (study.exchange, *ROUND_THE_CLOCK):
        # Some calendar, in some zone, has the length of almost any day.
        is_usual = zone in (None, str(market.zone)) or market.exchange in COMMON_MARKETS
        is_far_fetched = zone in FIXED_ZONES or not (is_usual or zone in ("UTC", "America/New_York"))
        may_be_right = study.is_named or mine.idle < _FILLED / 2
        if may_be_right and (is_far_fetched or np.median(rival.scores) < (0.85 if is_usual else 0.92)):
            return False
    margin = min(_CLEARLY, 0.3 * odd_days / len(mine.scores)) if odd_days > 1 else _CLEARLY
    return len(rival.scores) > 1 and rival.score >= max(_GOOD, mine.score + margin)


def judged(pool: Pool, study: Market, notes: list[Note]) -> Fit:
    """Return the fit of the study's own keys, unless the bars belong elsewhere."""
    mine = fit_of(pool, Explanation(study))
    if study.hours:  # they may be a part of the exchange's day, whose edges then tell more
        whole_day = fit_of(pool, Explanation(replace(study, hours=None)))
        if whole_day.score > max(mine.score, _GOOD):
            mine = whole_day._replace(explanation=mine.explanation, idle=mine.idle)
    if np.median(mine.scores) >= _CONFIRMED and len(mine.odd_days) < 2 and not _is_vague(pool, mine):
        study.seen["confirmed"] = True
    elif (fits := best_fits(pool, study, _remembered(pool, mine))) and _is_better(fits[0], mine):
        _advise(pool, mine, fits, notes)
        if not _moves_stamps(pool, fits[0].explanation.zone):
            mine = mine._replace(side=fits[0].side or mine.side, odd_days=fits[0].odd_days)
    else:
        if pool.clock is None and mine.idle <= _FILLED and len(mine.odd_days) == len(mine.scores):
            mine = mine._replace(odd_days=mine.odd_days[:0])  # no day is odd: the hours differ, and that is told apart
        _doubt(pool, mine, notes)
    if study.hours and mine.idle <= _FILLED:
        study.seen["confirmed"] = True
    if len(mine.odd_days):
        cause = f"On {listing(mine.odd_days, 4)} the bars lie half hours off the session, so they were dropped."
        notes.append(warning("displaced-days", cause))
    return mine
