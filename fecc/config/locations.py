"""The forms of the key `locations`, brought to one: a map from each name to its keys."""

import os
from typing import Any

from pydantic import ValidationInfo

from fecc.config.values import looks_up, once_each
from fecc.errors import BadKey, listing


def _keys(keys: Any) -> Any:
    """Return one location's keys as a map, if they are [lat, lon] or nothing."""
    if isinstance(keys, list | tuple):
        if len(keys) != 2:
            raise BadKey(f"{listing(keys)} is not [lat, lon]. Write two numbers, with decimal points.")
        return {"lat": keys[0], "lon": keys[1]}
    return keys or {}


def _is_table(locations: Any) -> bool:
    """Tell whether `locations` is the path of a table, or a DataFrame."""
    return bool(str(locations)) if isinstance(locations, str | os.PathLike) else hasattr(locations, "columns")


def by_name(locations: Any, info: ValidationInfo) -> Any:
    """Return `locations` as a map from each name to its keys. A bare name is a location with no keys."""
    if _is_table(locations) and not looks_up(info):
        return {"the places of a table": {}}
    if _is_table(locations):
        from fecc.config.location_tables import in_file, in_frame  # these load pandas, which is slow

        return in_frame(locations) if hasattr(locations, "columns") else in_file(os.path.expanduser(locations))
    if isinstance(locations, list) and all(isinstance(each, str | int | dict) for each in locations):
        mappings: list[dict[str, Any]] = [each if isinstance(each, dict) else {each: {}} for each in locations]
        entries = [entry for mapping in mappings for entry in mapping.items()]
        once_each([str(name) for name, _ in entries])
        locations = dict(entries)
    if isinstance(locations, dict):
        return {name: _keys(keys) for name, keys in locations.items()}
    return locations  # the model refuses it
