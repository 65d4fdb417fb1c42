"""Turn pydantic's errors into one line each: the place, the cause and the cure."""

from difflib import get_close_matches
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from fecc.config.model import KINDS, Config, Dates, Keys, Location, Region, Session
from fecc.config.text import Lines
from fecc.errors import FeccError, listing, reworded

_INNER: dict[str, type[Keys]] = {"region": Region, "session": Session, "periods": Dates}
_MOST = 6
_SYNONYMS = {"latitude": "lat", "longitude": "lon", "symbols": "tickers", "tz": "timezone", "path": "files"}


def _locate(error: ErrorDetails, data: Any) -> tuple[tuple[str, ...], type[Keys], str]:
    """The keys that lead to the mistake, the model that owns the last field among them, and that field.

    pydantic's path also names the members of unions, which are not in the data.
    """
    path: list[str] = []
    model: type[Keys] = Config
    field, steps = "", list(error["loc"])
    if len(steps) > 2 and steps[2] in KINDS:
        model, path, data = KINDS[str(steps[2])], [str(step) for step in steps[:2]], data["studies"][steps[1]]
        steps = steps[3:]
    for place, step in enumerate(steps, 1):
        if isinstance(data, dict) and (step in data or (place == len(steps) and error["type"] == "missing")):
            if field in ("region", "reference", "session") or (field in ("locations", "periods") and len(path) == 4):
                model, field = _INNER.get(field, Location), ""
            field = field or str(step)
            path.append(str(step))
            data = data.get(step)
    return tuple(path), model, field


def _unknown(name: str, model: type[Keys]) -> str:
    known = list(model.model_fields)
    near = get_close_matches(_SYNONYMS.get(name.lower(), name.lower()), known, 1)
    if name.isdigit() and model in (Location, Region):
        return "unknown key. Write decimals with a point, not a comma."
    if model in KINDS.values() and (kinds := [kind for kind, other in KINDS.items() if name in other.model_fields]):
        return f"this key is only for kind {' or '.join(kinds)}. Remove it, or change `kind:`."
    if near:
        return f"unknown key. Did you mean `{near[0]}`?"
    if model is Config:
        return "unknown key. All keys belong under `studies:` and a study's name; check the indentation."
    return f"unknown key. The keys here are {listing(known, 30)}."


def _wrong_kind(keys: Any) -> str:
    kinds = listing(KINDS)
    if not isinstance(keys, dict):
        return "a study is a name with its keys indented below it, starting with `kind:`."
    if "kind" not in keys:
        near = get_close_matches("kind", [str(name).lower() for name in keys], 1)
        return f"`kind:` is missing{f' (is `{near[0]}` meant to be it?)' if near else ''}. Set it to one of {kinds}."
    near = get_close_matches(str(keys["kind"]).lower(), KINDS, 1)
    return f"kind {keys['kind']!r} is unknown. " + (f"Did you mean {near[0]}?" if near else f"Use one of {kinds}.")


def _fault_in(error: ErrorDetails) -> FeccError | None:
    """Return the error that one of fecc's own checks raised, if one did."""
    raised = error.get("ctx", {}).get("error")
    return raised if isinstance(raised, FeccError) else None


def _cause(error: ErrorDetails, path: tuple[str, ...], model: type[Keys], field: str) -> str:
    if fault := _fault_in(error):
        return str(fault)
    if error["type"] == "extra_forbidden":
        return _unknown(path[-1], model)
    if model is Config and len(path) == 2:
        return _wrong_kind(error["input"])
    takes = model.model_fields[field].description if field else "`studies:` with the studies below it"
    if error["type"] == "missing":
        return f"this key is missing. It takes {takes}."
    value = error["input"]
    is_empty = value is None or (isinstance(value, str | list | dict) and not value)
    found = "it is empty" if is_empty else f"{repr(value)[:60]} is not allowed"
    return f"{found}. It takes {takes}."


def explained(failure: ValidationError, data: object, lines: Lines, source: str) -> FeccError:
    causes: dict[tuple[str, ...], str] = {}
    # A value that fits no member of a union fails each; our own message and the deepest one say most.
    for error in sorted(failure.errors(), key=lambda e: (e["type"] != "value_error", -len(e["loc"]))):
        path, model, field = _locate(error, data)
        if not any(known[: len(path)] == path for known in causes):
            causes[path] = _cause(error, path, model, field)
    texts = []
    for path, cause in causes.items():
        line = next((lines[path[:depth]] for depth in range(len(path), 0, -1) if path[:depth] in lines), 0)
        place = ", ".join(filter(None, [source, f"line {line}" if line else "", ".".join(path[1:] or path)]))
        texts.append((line, f"{place}: {cause}"))
    more = [f"There are {len(texts) - _MOST} more mistakes."] if len(texts) > _MOST else []
    message = "\n".join([text for _, text in sorted(texts)[:_MOST]] + more)
    fault = next(filter(None, map(_fault_in, failure.errors())), None)
    return reworded(fault, message) if fault else FeccError(message)
