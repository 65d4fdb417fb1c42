"""Keys that the model accepts, but that have no effect in some studies. Each finding is a sentence for the user."""

from collections.abc import Iterable, Iterator

from fecc.config.curve_keys import READING_KEYS, CurveKeys, Keys, Location, PlaceCurveKeys, ReadingKeys
from fecc.config.model import FILE_KEYS, DataStudy, PlaceStudy, PriceStudy
from fecc.errors import listing
from fecc.read.options import Options, by_role

_NOT_FOR_KIND = {
    "prices": ("units", "variable", "accumulated", "aggregate"),
    "temperature": ("accumulated",),
    "series": (),
}
_PRICE_ROLES = ("open", "close", "volume", "contract")


def no_effect(names: Iterable[str], why: str) -> list[str]:
    """Say in one sentence, if there are any `names`, that these keys do nothing."""
    keys = [f"`{name}`" for name in names]
    if not keys:
        return []
    verb = "has" if len(keys) == 1 else "have"
    return [f"{listing(keys)} {verb} no effect {why}."]


def given_among(keys: Keys | Options, names: Iterable[str]) -> list[str]:
    """List those of `names` that hold a value."""
    return [name for name in names if getattr(keys, name, None) not in (None, {})]


def unused_in_reading(kind: str, keys: ReadingKeys | Options) -> list[str]:
    """Tell of the reading keys that belong to another kind of data."""
    names = given_among(keys, _NOT_FOR_KIND[kind])
    if kind != "prices":
        names += [f"columns: {role}" for role in by_role(keys.columns) if role in _PRICE_ROLES]
    return no_effect(names, f"with `kind: {kind}`")


def _of_reading(study: CurveKeys, keys: ReadingKeys) -> list[str]:
    """Tell of the reading keys that do not suit the study's kind or its download."""
    if not isinstance(study, DataStudy) or study.source == "files":
        return unused_in_reading(study.kind, keys)
    without_use = READING_KEYS if study.kind == "prices" else FILE_KEYS
    names = given_among(keys, [name for name in without_use if name not in ("timezone", "units")])
    return no_effect(names, f"with `source: {study.source}`")


def _of_place(place: Location) -> list[str]:
    """Tell of a `place` that is overruled by coordinates."""
    if place.place and not place.is_looked_up:
        return no_effect(["place"], "on the coordinates, since `lat` and `lon` are given")
    return []


def _of_reference(reference: Location) -> Iterator[str]:
    """Tell of the keys of a reference that do not help to choose a series."""
    yield from _of_place(reference)
    yield from no_effect(given_among(reference, READING_KEYS), "here, since the reference only chooses a series")
    if reference.lat is None:
        yield "It has neither `place` nor `lat` and `lon`, so the default series is taken."


def unused_curve_keys(keys: CurveKeys) -> list[str]:
    """Tell of each key for building curves, for all series or for one location, that changes nothing."""
    texts = _of_reading(keys, keys)
    if isinstance(keys, PlaceCurveKeys):
        for name, place in (keys.locations or {}).items():
            texts += [f"{name}: {text}" for text in (*_of_reading(keys, place), *_of_place(place))]
    return texts


def unused_keys(study: PriceStudy | PlaceStudy) -> list[str]:
    """Tell of each key that the user wrote and that changes nothing in this study."""
    texts = unused_curve_keys(study)
    if isinstance(study.reference, Location):
        texts += [f"reference: {text}" for text in _of_reference(study.reference)]
    if study.bootstrap == 0 and study.seed:
        texts += no_effect(["seed"], "with `bootstrap: 0`")
    return texts
