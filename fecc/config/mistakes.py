"""Turn pydantic's errors into one line each: the place, the cause and the cure."""

from difflib import get_close_matches
from typing import Any

from pydantic_core import ErrorDetails

from fecc.config.curve_keys import Keys, Location, Session
from fecc.config.model import KINDS, Config, Dates, Region, Scenario
from fecc.config.text import Lines
from fecc.errors import BadKey, FeccError, listing, reworded

_INNER: dict[str, type[Keys]] = {"region": Region, "session": Session, "periods": Dates, "scenarios": Scenario}
_BY_NAME = ("locations", "periods", "scenarios")
_MOST = 6
_SYNONYMS = {"latitude": "lat", "longitude": "lon", "symbols": "tickers", "tz": "timezone", "path": "files"}


def _locate(error: ErrorDetails, data: Any) -> tuple[tuple[str, ...], type[Keys], str]:
    """Return the keys that lead to the mistake, the model that owns the last field among them, and that field.

    pydantic's path also names the members of unions, which are not in the data.
    """
    path: list[str] = []
    model: type[Keys] = Config
    field = ""
    steps = list(error["loc"])
    if len(steps) > 2 and steps[2] in KINDS:
        model = KINDS[str(steps[2])]
        path = [str(step) for step in steps[:2]]
        data = data["studies"][steps[1]]
        steps = steps[3:]
    for place, step in enumerate(steps, 1):
        if isinstance(data, dict) and (step in data or (place == len(steps) and error["type"] == "missing")):
            if field in ("region", "reference", "session") or (field in _BY_NAME and len(path) == 4):
                model, field = _INNER.get(field, Location), ""
            field = field or str(step)
            path.append(str(step))
            data = data.get(step)
    return tuple(path), model, field


def _unknown(name: str, model: type[Keys]) -> str:
    """Say why `model` has no key `name`, and what may have been meant."""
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
    """Say what is wrong with a study whose `kind` is missing or unknown."""
    kinds = listing(KINDS)
    if not isinstance(keys, dict):
        return "a study is a name with its keys indented below it, starting with `kind:`."
    if "kind" not in keys:
        near = get_close_matches("kind", [str(name).lower() for name in keys], 1)
        hint = f" (is `{near[0]}` meant to be it?)" if near else ""
        return f"`kind:` is missing{hint}. Set it to one of {kinds}."
    near = get_close_matches(str(keys["kind"]).lower(), KINDS, 1)
    return f"kind {keys['kind']!r} is unknown. " + (f"Did you mean {near[0]}?" if near else f"Use one of {kinds}.")


def _fault_in(error: ErrorDetails) -> FeccError | None:
    """Return the error that one of fecc's own checks raised, if one did."""
    raised = error.get("ctx", {}).get("error")
    return raised if isinstance(raised, FeccError) else None


def _cause(error: ErrorDetails, path: tuple[str, ...], model: type[Keys], field: str) -> str:
    """Say what is wrong with one value, and what its key takes."""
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


def _causes(errors: list[ErrorDetails], data: object) -> dict[tuple[str, ...], str]:
    """Return one cause for each mistake, by the keys that lead to it."""
    causes: dict[tuple[str, ...], str] = {}
    # A value that fits no member of a union fails each; our own message and the deepest one say most.
    for error in sorted(errors, key=lambda error: (error["type"] != "value_error", -len(error["loc"]))):
        path, model, field = _locate(error, data)
        if not any(known[: len(path)] == path for known in causes):
            causes[path] = _cause(error, path, model, field)
    return causes


def _line_of(path: tuple[str, ...], lines: Lines) -> int:
    """Return the line of the deepest key of `path` that the file has, or 0 if it has none."""
    for depth in range(len(path), 0, -1):
        if path[:depth] in lines:
            return lines[path[:depth]]
    return 0


def explained(errors: list[ErrorDetails], data: object, lines: Lines, source: str) -> FeccError:
    """Return one error that lists the first few mistakes in a config, in the order of its lines."""
    mistakes = []
    for path, cause in _causes(errors, data).items():
        line = _line_of(path, lines)
        place = [source, f"line {line}" if line else "", ".".join(path[1:] or path)]
        mistakes.append((line, f"{', '.join(filter(None, place))}: {cause}"))
    texts = [text for _, text in sorted(mistakes)[:_MOST]]
    if len(mistakes) > _MOST:
        texts.append(f"There are {len(mistakes) - _MOST} more mistakes.")
    message = "\n".join(texts)
    fault = next(filter(None, map(_fault_in, errors)), None)
    return reworded(fault, message) if fault else BadKey(message)


def explained_keywords(errors: list[ErrorDetails], keys: dict[str, Any]) -> FeccError:
    """Return one error that lists the mistakes in a function's keywords, in the same words as for a study's keys."""
    study = ("studies", "keywords", keys["kind"])
    in_study: list[ErrorDetails] = [{**error, "loc": (*study, *error["loc"])} for error in errors]
    return explained(in_study, {"studies": {"keywords": keys}}, {}, "")
