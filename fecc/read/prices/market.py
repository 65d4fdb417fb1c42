"""Judge a study's market from the bars of all its tickers, and say which keys would explain them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from fecc.cures import Choices, Cure
from fecc.errors import FeccError, curable, listing, reworded, undecided
from fecc.notes import Note, doubt, warning
from fecc.read.claims import GUESSED, STATED, Claim
from fecc.read.faults import is_many
from fecc.read.prices.bar_edges import Side, doubted_sides, side_doubts
from fecc.read.prices.explanations import Explanation, Fit, Pool, best_fits, fit_of, shortlist, weekend_zones
from fecc.read.prices.fit import CONFIRMED, GOOD, HALF_HOUR, NEARLY_PERFECT, QUARTER, WHOLE_DAY
from fecc.read.prices.real_hours import EmptyHours, own_market
from fecc.world.exchanges import COMMON_MARKETS, MAJOR_EXCHANGES, ROUND_THE_CLOCK
from fecc.world.sessions import CURRENCIES, Market, shared_hours
from fecc.world.times import Span, span_text
from fecc.world.zone_names import zone_named
from fecc.world.zones import FIXED_ZONES, VENDOR_ZONES, first_instants

_PARTLY = 0.25  # above this score, some of the edges are right
_CONVINCING = 0.85  # the score that another exchange needs, if it or its zone is a usual one
_CLEARLY = 0.2  # by so much a rival's score must be better
_ODD_DAYS_MARGIN = 0.3  # times the share of displaced days: the lesser lead that is enough where there are such
_MOST_OFFERED = 3  # other cures, or calendars, that a message lists
_OR_NAME_IT = "That is a guess. If you know their exchange, set `exchange:` to it, and fecc will check the zone."
_DAYS_WITH_HOLIDAYS = 60  # so many trading days usually span some holidays, which tell exchanges apart
_FILLED = 3600  # bars fill a session if no more seconds of it are idle


@dataclass
class Evidence:
    """What one ticker's bars show of their market."""

    name: str
    fitting: list[Claim | None] = field(default_factory=list)  # the clocks of those bars that fit the study's keys
    doubtful: list[Pool] = field(default_factory=list)  # a sample of the other bars
    empty_hours: EmptyHours | None = None
    sides: list[Side] = field(default_factory=list)


class _Finding(NamedTuple):
    """How some doubtful bars fit the study's keys, and the cures that lead to clearly better fits, the best first."""

    name: str
    pool: Pool
    current: Fit
    cures: dict[Cure, Explanation]
    nearest: list[Explanation]
    is_sure: bool  # the best fit is so close that its keys can be advised outright
    own: Market | None = None  # the hours that the study's bars keep, in case no calendar has them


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
    if market.hours != study.hours and (is_other or market.hours):
        cure["session"] = market.hours and market.hours.keys()
    moves_stamps = _moves_stamps(pool, zone)
    if pool.clock is None:
        if not moves_stamps:
            return cure
        cure["ignore_offsets"] = True
    default_zone = str(market.zone if is_other or market.hours else study.zone)
    is_implied = zone == default_zone and (pool.clock is None or _is_guessed(pool))
    guess_would_change = is_other and _is_guessed(pool)
    if zone and not is_implied and (moves_stamps or guess_would_change):
        cure[_zone_key(pool)] = zone
    return cure


def _is_displaced(fit: Fit) -> bool:
    """Tell whether the bars lie half hours off the session on many days."""
    return is_many(len(fit.odd_days), len(fit.scores) + 1)


def _is_assumed(study: Market) -> bool:
    """Tell whether the user set neither the exchange nor its hours."""
    return not (study.is_named or study.hours)


def _must_be_wrong(finding: _Finding) -> bool:
    """Tell whether the study's keys cannot be what the user wants, given the cure that leads to the best fit."""
    pool, current, (cure, best) = finding.pool, finding.current, next(iter(finding.cures.items()))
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


def _mixed_markets(wrong: Sequence[_Finding], fitting: Sequence[str], study: Market) -> FeccError:
    """Return the error for tickers that no one exchange and zone explain. `fitting` are those that fit the study."""
    bests = [next(iter(each.cures.values())) for each in wrong]
    tickers = {study.exchange: list(fitting)} if fitting else {}
    for finding, best in zip(wrong, bests, strict=True):
        tickers.setdefault(best.market.exchange, []).append(finding.name)
    if len(tickers) == 1:
        cause = f"The stamps of {listing(each.name for each in wrong)} are not all on the clock of the other tickers."
        return curable("mixed-clocks", cause, {}, afterword="Add each file's offset from UTC to its stamps.")
    kept = "; ".join(f"{exchange} for {listing(names, 3)}" for exchange, names in tickers.items())
    cause = f"The tickers keep the hours of different exchanges: {kept}."
    if any(_moves_stamps(each.pool, best.zone) for each, best in zip(wrong, bests, strict=True)):
        advice = "Their stamps are on different clocks too. Give each exchange a study, or add offsets to the stamps."
        return curable("two-exchanges", cause, {}, afterword=advice)
    markets = [study if exchange == study.exchange else Market(exchange) for exchange in tickers]
    if not (hours := shared_hours(markets, wrong[0].pool.time[0])):
        return curable("two-exchanges", cause, {}, afterword="They share no hours, so give each exchange a study.")
    cure = {} if study.exchange in tickers else {"exchange": markets[0].exchange}
    return curable(
        "two-exchanges", f"{cause} A study can use the hours that they share.", cure | {"session": hours.keys()}
    )


def _choices(finding: _Finding, cures: Sequence[Cure]) -> Choices:
    """Return the first few cures and the bars' own hours, each under the condition that makes it right."""
    best = ((finding.cures[cure], cure) for cure in cures[: 1 + _MOST_OFFERED])
    named = {f"they are of {each.market.exchange} in {each.zone or 'their own zone'}": cure for each, cure in best}
    if finding.own is None or finding.own.hours is None:
        return named
    keys = {"exchange": finding.own.exchange, "session": finding.own.hours.keys()}
    own = {"fecc has no calendar for their market": keys}
    has_exact_hours = bool(cures) and fit_of(finding.pool, finding.cures[cures[0]]).median_score >= NEARLY_PERFECT
    return {**named, **own} if has_exact_hours else {**own, **named}


def _wrong_market(wrong: Sequence[_Finding], evidence: Sequence[Evidence], study: Market) -> FeccError:
    """Return the error for bars that belong to another exchange or clock. Its cure suits every ticker."""
    clocks = [clock for each in evidence for clock in each.fitting]

    def suits_all(cure: Cure) -> bool:
        moves_market = not {"exchange", "session"}.isdisjoint(cure)
        harms_others = any(moves_market or bool(clock) != ("ignore_offsets" in cure) for clock in clocks)
        return not harms_others and all(cure in each.cures for each in wrong)

    first = wrong[0]
    if not (cures := list(filter(suits_all, first.cures))):
        return _mixed_markets(wrong, [each.name for each in evidence if each.fitting], study)
    cause = f"{first.pool.source}: {_misfit_text(study, first.cures[cures[0]])}"
    if first.is_sure:
        return curable("wrong-market", cause, cures[0], cures[1 : 1 + _MOST_OFFERED])
    return undecided("wrong-market", cause, _choices(first, cures), _OR_NAME_IT)


def _advice(finding: _Finding) -> list[Note]:
    """Warn of a better fit, where the study's curves may yet be what the user wants."""
    pool, study = finding.pool, finding.current.explanation.market
    cure, *alike = list(finding.cures)[: 1 + _MOST_OFFERED]
    best = finding.cures[cure]
    name, moves_stamps = best.market.exchange, _moves_stamps(pool, best.zone)
    if "exchange" not in cure or _is_assumed(study):
        if "exchange" in cure and (name in ROUND_THE_CLOCK or not moves_stamps):
            zone = {_zone_key(pool): best.zone} if pool.clock and moves_stamps else {}
            alike.append(Cure(exchange=study.exchange, **zone))
        if not finding.is_sure:
            choices = _choices(finding, list(finding.cures))
            return [doubt("unconfirmed-market", _misfit_text(study, best), choices, _OR_NAME_IT)]
        return [warning("unconfirmed-market", _misfit_text(study, best), cure, alike)]
    if _is_guessed(pool) and finding.current.score <= _PARTLY and moves_stamps:
        cause = f"The bars cannot confirm the zone of their stamps. They keep the hours of {name} in {best.zone}."
        zone_is_enough = name in ROUND_THE_CLOCK or "timezone" in cure
        return [warning("unconfirmed-zone", cause, {"timezone": best.zone} if zone_is_enough else cure)]
    return []


def _of_currencies(pool: Pool, study: Market, zones: list[str | None]) -> list[Note]:
    """Warn unless the study suits bars that fill five whole days. Their weekend fits each of `zones`."""
    is_in_place = zones[0] is None
    if pool.clock and pool.clock.weight == GUESSED and _is_assumed(study):
        zones = [zone for zone in zones if zone] or [str(pool.clock.value)]
    markets = [Market(CURRENCIES.exchange), CURRENCIES] if _is_assumed(study) else [study]
    explanations = [Explanation(market, zone) for zone in zones[:2] for market in markets]
    if zones[0] == "America/New_York+7" and not study.hours:  # then the stamps' dates are whole days, as in UTC
        explanations.insert(0, Explanation(markets[0], "UTC"))
    cures = list(dict.fromkeys(Cure(_cure(pool, study, each)) for each in explanations))
    if not _is_assumed(study) and (is_in_place or not cures[0]):
        return []
    if _is_assumed(study):
        cause = "The bars fill five whole days a week, as currencies do, but were cut to the hours of XNYS."
        stocks = Cure(_cure(pool, study, Explanation(study, explanations[0].zone)), exchange=study.exchange)
        return [warning("unconfirmed-market", cause, cures[0], [*cures[1:_MOST_OFFERED], stocks])]
    cause = "Currencies rest from Friday to Sunday at 17:00 in New York, but on this clock the bars do not."
    return [warning("unconfirmed-zone", cause, cures[0], cures[1:])]


def _is_vague(pool: Pool, current: Fit) -> bool:
    """Tell whether long bars fit the default exchange only roughly, as those of many exchanges would."""
    if not _is_assumed(current.explanation.market):
        return False
    return pool.as_read.size >= HALF_HOUR and current.median_score < NEARLY_PERFECT


def _lies_beside(pool: Pool, study: Market) -> bool:
    """Tell whether dense bars often lie outside the exchange's hours, as they would on another clock."""
    trace, edges = pool.as_read, Market(study.exchange).sessions(pool.time[0], pool.time[-1]).edges
    inside = trace.between(edges[:, 0] - trace.size + 1, edges[:, 3] + trace.size)[0].sum()
    return bool(inside < 0.9 * len(trace.stamps) and trace.spacing < 2 * trace.size)


def _doubts(finding: _Finding) -> list[Note]:
    """Judge the study's keys by themselves, since nothing else is clearly better."""
    pool, current, study = finding.pool, finding.current, finding.current.explanation.market
    if current.idle == WHOLE_DAY or _is_displaced(own_days(pool, current)):
        cause = f"{pool.source}: the bars do not fit the hours of {study.exchange}, and no other calendar or zone fits."
        advice = "The file may lack the regular session, or mix zones. Check `exchange:`, `timezone:` and `session:`."
        raise undecided("no-market", cause, _choices(finding, []), advice)
    if study.is_named and current.median_score < GOOD and _lies_beside(pool, study):
        if _is_guessed(pool):
            cause = f"The stamps were assumed to be in {study.zone}, but the bars do not confirm that."
            choices = {f"they are in {zone}": {"timezone": zone} for zone in (str(study.zone), "UTC")}
            return [doubt("unconfirmed-zone", cause, choices)]
        if pool.clock is None and current.idle >= HALF_HOUR and not study.hours:
            cause = f"The bars lie beside the hours of {study.exchange}, as they would if their offsets were false."
            advice = "If the exchange really keeps these hours, set `session:`."
            return [doubt("unconfirmed-zone", cause, {"they are": {"ignore_offsets": True}}, advice)]
    is_poor_guess = _is_assumed(study) and current.median_score < (CONFIRMED if current.closed_with_bars else GOOD)
    if not (_is_vague(pool, current) or is_poor_guess):
        return []
    likely = list(dict.fromkeys(each.market.exchange for each in finding.nearest))[:_MOST_OFFERED]
    cause = f"{study.exchange} was assumed, but the bars cannot confirm it. The nearest calendars: {listing(likely)}."
    return [doubt("unconfirmed-market", cause, _choices(finding, []), "Set `exchange:`, and check `timezone:`.")]


def _is_convincing(rival: Fit) -> bool:
    """Tell whether another exchange fits by more than chance: some calendar, in some zone, fits almost any day."""
    market, zone = rival.explanation
    if zone in FIXED_ZONES:
        return False
    if zone in (None, str(market.zone)) or market.exchange in COMMON_MARKETS:
        return rival.median_score >= _CONVINCING
    return zone in ("UTC", "America/New_York") and rival.median_score >= NEARLY_PERFECT


def _is_sure(pool: Pool, best: Fit, study: Market) -> bool:
    """Tell whether a fit is beyond chance. Long bars fit many exchanges, each in some zone, until holidays decide."""
    exchange = best.explanation.market.exchange
    if exchange in ROUND_THE_CLOCK or (exchange == study.exchange and study.is_named):
        return True
    has_enough_bars = len(best.scores) >= 15 or pool.as_read.size < QUARTER
    if exchange == study.exchange and best.explanation.zone in VENDOR_ZONES:
        return has_enough_bars
    if len(best.scores) >= _DAYS_WITH_HOLIDAYS:
        return _is_convincing(best) and best.wrong_days <= 1 + len(best.scores) // 30
    has_exact_hours = best.median_score >= NEARLY_PERFECT and pool.as_read.size < HALF_HOUR
    wrong_days_allowed = 1 if best.explanation.zone in (None, str(best.explanation.market.zone)) else 0
    is_likely = exchange in COMMON_MARKETS and best.wrong_days <= wrong_days_allowed
    return _is_convincing(best) and has_enough_bars and has_exact_hours and is_likely


def _is_better(rival: Fit, current: Fit) -> bool:
    """Tell whether the rival is good, and clearly better. Another exchange must show more than another zone."""
    study = current.explanation.market
    is_other_exchange = rival.explanation.market.exchange not in (study.exchange, *ROUND_THE_CLOCK)
    study_may_be_right = study.is_named or current.idle < _FILLED / 2
    if is_other_exchange and study_may_be_right and not _is_convincing(rival):
        return False
    if _is_displaced(rival):
        return False
    if not study.is_named and rival.wrong_days <= min(current.wrong_days - 2, current.wrong_days / 3):
        return rival.score >= max(GOOD, current.score - 0.05)  # the holidays decide between the same hours
    margin = _CLEARLY
    if len(current.odd_days) > 1:
        margin = min(margin, _ODD_DAYS_MARGIN * len(current.odd_days) / len(current.scores))
    return len(rival.scores) > 1 and rival.score >= max(GOOD, current.score + margin)


def study_fit(pool: Pool, study: Market) -> Fit:
    """Score the study's keys. Its hours may be a part of the exchange's day, whose edges then tell more."""
    fit = fit_of(pool, Explanation(study))
    if study.hours:
        whole_day = fit_of(pool, Explanation(replace(study, hours=None)))
        if whole_day.score > max(fit.score, GOOD):
            return whole_day._replace(explanation=fit.explanation, idle=fit.idle)
    return fit


def is_confirmed(pool: Pool, current: Fit) -> bool:
    """Tell whether the study's keys fit so well that no others need be tried."""
    has_other_holidays = current.closed_with_bars and _is_assumed(current.explanation.market)
    if has_other_holidays or _is_vague(pool, current) or weekend_zones(pool)[:1] not in ([], [None]):
        return False
    return current.median_score >= CONFIRMED and len(current.odd_days) < 2


def own_days(pool: Pool, current: Fit) -> Fit:
    """Return the fit with no odd days if all are odd, since the real hours then differ from the calendar's."""
    if pool.clock is None and current.idle <= _FILLED and len(current.odd_days) == len(current.scores):
        return current._replace(odd_days=current.odd_days[:0])
    return current


def _findings(doubtful: Sequence[tuple[str, Pool]], study: Market) -> list[_Finding]:
    """Search for better explanations of the doubtful bars. Those that miss in the same way share one search."""
    findings, searches = [], {}
    for name, pool in doubtful:
        current = study_fit(pool, study)
        way = pool.clock, pool.size, round(current.score * 5), round(current.idle / 3600), len(current.odd_days) > 1
        if way not in searches:
            searches[way] = shortlist(pool, study, current.odd_days)
        fits = best_fits(pool, study, searches[way])
        cures: dict[Cure, Explanation] = {}
        if fits and _is_better(fits[0], current) and _cure(pool, study, fits[0].explanation):
            for fit in fits:
                cures.setdefault(Cure(_cure(pool, study, fit.explanation)), fit.explanation)
            cures.pop(Cure(), None)
        findings.append(
            _Finding(name, pool, current, cures, searches[way], bool(cures) and _is_sure(pool, fits[0], study))
        )
    return findings


def _of_empty_hours(evidence: Evidence, doubts: list[Note], max_gap: Span, is_common: bool) -> list[Note]:
    """Stop where a stretch with no bars would drop nearly all days, and else tell of it.

    A `session` cuts the curves of all tickers, so it is advised only if most have such a stretch.
    """
    if evidence.empty_hours is None:
        return []
    cause, cure, lost = evidence.empty_hours
    if doubts:  # a `session` on the wrong exchange would only hide them
        if lost > max_gap:
            raise reworded(doubts[0], f"{evidence.name}: {cause} {doubts[0].text}")
        return []
    if lost > max_gap:
        bridge, cause = {"max_gap": span_text(lost)}, f"{evidence.name}: {cause}"
        if cure and not is_common:
            raise curable("empty-hours", cause, bridge, [cure])
        raise curable("empty-hours", cause, cure or bridge)
    cause += " The curves are flat there."
    return [warning("empty-hours", cause, cure) if cure and is_common else Note("assumed", cause)]


def judge_market(evidence: Sequence[Evidence], study: Market, max_gap: Span | None = None) -> dict[str, list[Note]]:
    """Return each ticker's doubts about the market, or raise an error if its curves must be wrong.

    Tickers are taken by name, so that their order changes nothing. With no `max_gap`, empty hours are not judged.
    """
    evidence = sorted(evidence, key=lambda each: each.name)
    notes: dict[str, list[Note]] = {each.name: [] for each in evidence}
    doubtful = []
    for name, pool in ((each.name, pool) for each in evidence for pool in each.doubtful):
        if zones := weekend_zones(pool):
            notes[name] += _of_currencies(pool, study, zones)
        else:
            doubtful.append((name, pool))
    findings, confirmed = _findings(doubtful, study), Counter(clock for each in evidence for clock in each.fitting)
    if findings and not (confirmed or study.hours) and (not study.is_named or study.exchange in ROUND_THE_CLOCK):
        own = own_market(max((each.pool for each in findings), key=lambda pool: len(pool.time)))
        findings = [each._replace(own=own) for each in findings]
    if wrong := [each for each in findings if each.cures and _must_be_wrong(each)]:
        raise _wrong_market(wrong, evidence, study)
    for finding in findings:
        told = (_advice(finding) if finding.cures else []) or _doubts(finding)
        if finding.cures or confirmed[finding.pool.clock] < len(findings):  # else the others vouch for a thin ticker
            notes[finding.name] += told
    doubted = doubted_sides([side for each in evidence for side in each.sides])
    is_common = sum(each.empty_hours is not None for each in evidence) > len(evidence) / 2
    for each in evidence:
        of_market = list(notes[each.name])
        if max_gap is not None:
            notes[each.name] += _of_empty_hours(each, of_market, max_gap, is_common)
        if not any(note.cure for note in of_market):  # the edges of the wrong market show no side
            notes[each.name] += side_doubts(each.sides, doubted)
    return notes
