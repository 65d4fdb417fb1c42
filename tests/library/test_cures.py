"""Cures as data: who names the exchange, and how `fecc inspect` follows them."""

import pytest
from samples import bars

import fecc
from fecc.building import blocks, from_files
from fecc.building.roster import Roster
from fecc.config.keywords import study_of
from fecc.config.model import data_study, reading_keys
from fecc.errors import curable
from fecc.inspection import drafting
from fecc.notes import warning
from fecc.study.plan import Plan


@pytest.mark.parametrize("keys", [{}, {"exchange": "XNYS"}])
def test_an_exchange_is_named_only_by_the_user(keys, tmp_path, monkeypatch):
    plan = Plan("a", study_of("prices", files=".", **keys), Roster([], {}, 0), {})
    markets = [data_study(reading_keys(plan.study)).market()]
    for module in (from_files, blocks):
        real = module.read_bars
        monkeypatch.setattr(module, "read_bars", lambda *args, real=real: markets.append(args[2]) or real(*args))
    bars().to_csv(tmp_path / "a.csv", index=False)
    fecc.read_prices(tmp_path / "a.csv", **keys)
    fecc.return_curves({"a": bars()}, **keys)
    assert [market.is_named for market in markets] == [bool(keys)] * 3


class Days:
    kept_count = 0

    def __init__(self, *cures, alike=()):
        self.notes = [warning("a doubt", "Something is odd.", cure, alike) for cure in cures]


def drafted(monkeypatch, read, keys, given=()):
    monkeypatch.setattr(drafting, "_read", lambda keys: ([(None, days) for days in read(keys)], None))
    return drafting.tried(drafting.Draft(keys), dict(given))


def test_a_draft_follows_errors_and_warnings(monkeypatch):
    def read(keys):
        if "stamp" not in keys:
            raise curable("a fault", "Something is wrong.", {"stamp": "end"})
        if "exchange" not in keys:
            return [Days({"exchange": "XETR", "timezone": None}, alike=[{"exchange": "XPAR"}])]
        return [Days()]

    draft = drafted(monkeypatch, read, {"timezone": "UTC"})
    assert (draft.keys, draft.alike) == ({"stamp": "end", "exchange": "XETR"}, [{"exchange": "XPAR"}])
    assert drafted(monkeypatch, read, {"timezone": "UTC"}, {"timezone": "UTC"}).keys["timezone"] == "UTC"


def test_a_draft_ends_where_advice_turns_in_a_circle(monkeypatch):
    draft = drafted(monkeypatch, lambda keys: [Days({"stamp": None if keys else "end"})], {})
    assert (draft.keys, len(draft.doubts)) == ({"stamp": "end"}, 1)


def test_one_series_cure_is_not_forced_on_the_others(monkeypatch):
    assert drafted(monkeypatch, lambda keys: [Days({"stamp_timezone": "Europe/Paris"}), Days()], {}).keys == {}
