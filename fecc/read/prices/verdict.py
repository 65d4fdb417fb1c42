"""Decide from the fits whether a study's keys explain its bars, and say which keys would."""

from dataclasses import replace
from typing import Any

from fecc.cures import Cure
from fecc.errors import FeccError, curable, listing
from fecc.notes import Note, warning
from fecc.read.claims import GUESSED, STATED
from fecc.read.faults import is_many
from fecc.read.prices.explanations import Explanation, Fit, Pool, best_fits, fit_of, shortlist
from fecc.read.prices.fit import CONFIRMED, GOOD, HALF_HOUR, NEARLY_PERFECT, WHOLE_DAY
from fecc.world.exchanges import COMMON_MARKETS, MAJOR_EXCHANGES, ROUND_THE_CLOCK
from fecc.world.sessions import Market, shared_hours
from fecc.world.zones import FIXED_ZONES, first_instants, zone_named

_PARTLY = 0.25  # above this score, some of the edges are right
_CONVINCING = 0.85  # the score that another exchange needs, if it or its zone is a usual one
_CLEARLY = 0.2  # by so much a rival's score must be better
_ODD_DAYS_MARGIN = 0.3  # times the share of displaced days: the lesser lead that is enough where there are such
_MOST_OFFERED = 3  # other cures, or calendars, that a message lists
_FILLED = 3600  # bars fill a session if no more seconds of it are idle


def _zone_key(pool: Pool) -> str:
    """Return the key that can set the zone of these stamps."""
    if pool.clock and pool.clock.weight == STATED:
        return pool.clock.key or "stamp_timezone"
    return "timezone"


def _is_guessed(pool: Pool) -> bool:
    """Tell whether the zone of these stamps is only a guess."""
    return pool.clock is not None and pool.clock.weight == GUESSED


def _moves_stamps(pool: Pool, zone: str | None) -> bool:
    """Tell whether the stamps name other instants in this zone than they were read as."""
    some = slice(None, None, len(pool.time) // 200 + 1)
    return zone is not None and bool((first_instants(pool.wall[some], zone_named(zone)) != pool.time[some]).any())


def _cure(pool: Pool, study: Market, explanation: Explanation) -> dict[str, Any]:
    """Return the keys that turn the study into the explanation."""
    market, zone = explanation
    cure: dict[str, Any] = {}
    is_other = market.exchange != study.exchange
    if is_other:
        cure["exchange"] = market.exchange
        if study.hours:
            cure["session"] = None
    moves_stamps = _moves_stamps(pool, zone)
    if pool.clock is None:
        if not moves_stamps:
            return cure
        cure["ignore_offsets"] = True
    default_zone = str(market.zone if is_other else study.zone)
    is_implied = zone == default_zone and (pool.clock is None or _is_guessed(pool))
    guess_would_change = is_other and _is_guessed(pool)
    if zone and not is_implied and (moves_stamps or guess_would_change):
        cure[_zone_key(pool)] = zone
    return cure


def _two_exchanges(pool: Pool, study: Market, other: Explanation) -> FeccError:
    """Return the error for tickers that keep the hours of different exchanges."""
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
    """Tell whether the bars lie half hours off the session on many days."""
    return is_many(len(fit.odd_days), len(fit.scores) + 1)


def _is_assumed(study: Market) -> bool:
    """Tell whether the user set neither the exchange nor its hours."""
    return not (study.is_named or study.hours)


def _must_be_wrong(pool: Pool, current: Fit, best: Explanation, cure: Cure) -> bool:
    """Tell whether the study's keys cannot be what the user wants, given the cure that leads to the best fit."""
    study = current.explanation.market
    is_filled = current.idle <= _FILLED and not pool.has_skipped and not _is_displaced(current)
    is_plain_cure = "exchange" not in cure or (len(cure) == 1 and best.market.exchange in MAJOR_EXCHANGES)
    fills_chosen_hours = bool(study.hours) and is_filled
    if is_plain_cure and not fills_chosen_hours:
        return True
    partly_fits_named_exchange = study.is_named and current.score > _PARTLY
    return not (is_filled or partly_fits_named_exchange)


def _misfit_text(study: Market, best: Explanation) -> str:
    """Say that the bars do not fit the study, and whether the exchange or the clock is at fault."""
    name = best.market.exchange
    if name == study.exchange:
        return f"The bars do not fit the hours of {name} on the clock that they were read on."
    return f"The bars do not fit the hours of {study.exchange}, but those of {name}."


def _wrong_market(pool: Pool, study: Market, best: Explanation, cure: Cure, alike: list[Cure]) -> FeccError:
    """Return the error for bars that belong to another exchange, or on another clock."""
    if "exchange" in cure and study.seen.get("confirmed"):
        return _two_exchanges(pool, study, best)
    afterword = ""
    if "exchange" in cure and study.is_named:
        afterword = "If the tickers trade on two exchanges, set `session:` to the hours that they share."
    return curable("wrong-market", f"{pool.source}: {_misfit_text(study, best)}", cure, alike, afterword)


def _advise(pool: Pool, current: Fit, fits: list[Fit], notes: list[Note]) -> None:
    """Stop where the study's curves must be wrong. Warn where they may be what the user wants."""
    study, best = current.explanation.market, fits[0].explanation
    cure, *others = dict.fromkeys(Cure(_cure(pool, study, fit.explanation)) for fit in fits)
    if not cure:
        return
    alike = [other for other in others if other][:_MOST_OFFERED]
    if _must_be_wrong(pool, current, best, cure):
        raise _wrong_market(pool, study, best, cure, alike)
    name = best.market.exchange
    moves_stamps = _moves_stamps(pool, best.zone)
    if "exchange" not in cure or _is_assumed(study):
        may_keep_exchange = "exchange" in cure and (name in ROUND_THE_CLOCK or not moves_stamps)
        if may_keep_exchange:
            zone = {_zone_key(pool): best.zone} if pool.clock and moves_stamps else {}
            alike.append(Cure(exchange=study.exchange, **zone))
        notes.append(warning("unconfirmed-market", _misfit_text(study, best), cure, alike))
    elif _is_guessed(pool) and current.score <= _PARTLY and moves_stamps:
        cause = f"The bars cannot confirm the zone of their stamps. They keep the hours of {name} in {best.zone}."
        zone_is_enough = name in ROUND_THE_CLOCK or "timezone" in cure
        notes.append(warning("unconfirmed-zone", cause, {"timezone": best.zone} if zone_is_enough else cure))


def _is_vague(pool: Pool, current: Fit) -> bool:
    """Tell whether long bars fit the default exchange only roughly, as those of many exchanges would."""
    if not _is_assumed(current.explanation.market):
        return False
    return pool.as_read.size >= HALF_HOUR and current.median_score < NEARLY_PERFECT


def _doubt(pool: Pool, current: Fit, notes: list[Note]) -> None:
    """Judge the study's keys by themselves, since nothing else is clearly better."""
    study = current.explanation.market
    if current.idle == WHOLE_DAY or _is_displaced(current):
        cause = f"{pool.source}: the bars do not fit the hours of {study.exchange}, and no other calendar or zone fits."
        advice = "The file may lack the regular session, or mix zones. Check `exchange:`, `timezone:` and `session:`."
        raise curable("no-market", cause, {}, afterword=advice)
    is_poor_guess = _is_assumed(study) and current.median_score < GOOD
    if _is_vague(pool, current) or is_poor_guess:
        likely = list(dict.fromkeys(each.market.exchange for each in _remembered(pool, current)))[:_MOST_OFFERED]
        cause = (
            f"{study.exchange} was assumed, but the bars cannot confirm it. The nearest calendars: {listing(likely)}."
        )
        notes.append(warning("unconfirmed-market", cause, afterword="Set `exchange:`, and check `timezone:`."))


def _remembered(pool: Pool, current: Fit) -> list[Explanation]:
    """Return the explanations worth trying. Tickers that miss the study's hours in the same way share one search."""
    study = current.explanation.market
    key = pool.clock, pool.size, round(current.score * 5), round(current.idle / 3600), len(current.odd_days) > 1
    if key not in study.seen:
        study.seen[key] = shortlist(pool, study)
    return study.seen[key]


def _is_convincing(rival: Fit) -> bool:
    """Tell whether another exchange fits by more than chance: some calendar, in some zone, fits almost any day."""
    market, zone = rival.explanation
    if zone in FIXED_ZONES:
        return False
    if zone in (None, str(market.zone)) or market.exchange in COMMON_MARKETS:
        return rival.median_score >= _CONVINCING
    return zone in ("UTC", "America/New_York") and rival.median_score >= NEARLY_PERFECT


def _is_better(rival: Fit, current: Fit) -> bool:
    """Tell whether the rival is good, and clearly better. Another exchange must show more than another zone."""
    study = current.explanation.market
    is_other_exchange = rival.explanation.market.exchange not in (study.exchange, *ROUND_THE_CLOCK)
    study_may_be_right = study.is_named or current.idle < _FILLED / 2
    if is_other_exchange and study_may_be_right and not _is_convincing(rival):
        return False
    margin = _CLEARLY
    if len(current.odd_days) > 1:
        margin = min(margin, _ODD_DAYS_MARGIN * len(current.odd_days) / len(current.scores))
    return len(rival.scores) > 1 and rival.score >= max(GOOD, current.score + margin)


def _study_fit(pool: Pool, study: Market) -> Fit:
    """Score the study's keys. Its hours may be a part of the exchange's day, whose edges then tell more."""
    fit = fit_of(pool, Explanation(study))
    if study.hours:
        whole_day = fit_of(pool, Explanation(replace(study, hours=None)))
        if whole_day.score > max(fit.score, GOOD):
            return whole_day._replace(explanation=fit.explanation, idle=fit.idle)
    return fit


def _is_confirmed(pool: Pool, current: Fit) -> bool:
    """Tell whether the study's keys fit so well that no others need be tried."""
    return current.median_score >= CONFIRMED and len(current.odd_days) < 2 and not _is_vague(pool, current)


def judged(pool: Pool, study: Market, notes: list[Note]) -> Fit:
    """Return how the study's keys fit the bars. Warn, or raise an error, if the bars belong elsewhere."""
    current = _study_fit(pool, study)
    if _is_confirmed(pool, current):
        study.seen["confirmed"] = True
    elif (fits := best_fits(pool, study, _remembered(pool, current))) and _is_better(fits[0], current):
        _advise(pool, current, fits, notes)
        if not _moves_stamps(pool, fits[0].explanation.zone):
            current = current._replace(side=fits[0].side or current.side, odd_days=fits[0].odd_days)
    else:
        every_day_is_odd = len(current.odd_days) == len(current.scores)
        if pool.clock is None and current.idle <= _FILLED and every_day_is_odd:
            # The real hours then differ from the calendar's, which `empty_hours` reports.
            current = current._replace(odd_days=current.odd_days[:0])
        _doubt(pool, current, notes)
    if study.hours and current.idle <= _FILLED:
        study.seen["confirmed"] = True
    if len(current.odd_days):
        cause = f"On {listing(current.odd_days, 4)} the bars lie at least 30 min off the session, and were dropped."
        notes.append(warning("displaced-days", cause))
    return current
