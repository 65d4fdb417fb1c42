"""help() and an editor are enough to use the public functions."""

import inspect
import re
from typing import Literal, Union, get_args, get_origin, get_type_hints

import pytest

import fecc
from fecc.building.keyword_types import SessionKeys
from fecc.config.curve_keys import READING_KEYS, PlaceCurveKeys, PriceCurveKeys, Session
from fecc.config.keywords import curve_keys_of, study_of
from fecc.config.model import RUN_KEYS, STATISTICAL_KEYS, PlaceStudy, PriceStudy

FUNCTIONS = [name for name in fecc.__all__ if name.islower()]
NOT_IN_MEMORY = {"kind", "header_row", "encoding"}
# For each function, the models that check its keys, and those of their keys that it does not offer.
MODELS = {
    "read_curves": ([PriceStudy, PlaceStudy], STATISTICAL_KEYS | RUN_KEYS - {"max_days_behind"}),
    "daily_curves": ([PlaceCurveKeys], NOT_IN_MEMORY),
    "return_curves": ([PriceCurveKeys], NOT_IN_MEMORY),
    "read_prices": ([PriceCurveKeys], set(PriceCurveKeys.model_fields) - set(READING_KEYS)),
    "read_series": ([PlaceCurveKeys], set(PlaceCurveKeys.model_fields) - set(READING_KEYS)),
}


def section(text, title):
    """The indented lines below a docstring's heading."""
    found = re.search(rf"^{title}:\n((?:(?: .*)?\n)+)", text + "\n", re.MULTILINE)
    assert found and found[1].strip(), f"there is no section {title}"
    return found[1]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_gives_the_arguments_the_result_the_errors_and_an_example(name):
    function = getattr(fecc, name)
    text = inspect.getdoc(function)
    entries = re.findall(r"^    ([\w*, ]+):", section(text, "Args"), re.MULTILINE)
    assert set(re.findall(r"\w+", " ".join(entries))) == set(inspect.signature(function).parameters)
    assert section(text, "Returns")
    assert re.search(r"\w+Error", section(text, "Raises"))
    assert f"{name}(" in section(text, "Examples?").partition(">>>")[2]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_signature_is_short(name):
    assert len(str(inspect.signature(getattr(fecc, name)))) < 450


def choices(annotation):
    """The words that a type allows, if it allows only a few."""
    members = get_args(annotation) if get_origin(annotation) is Union else [annotation]
    members = [member for member in members if member is not type(None)]
    if all(get_origin(member) is Literal for member in members):
        return {word for member in members for word in get_args(member)}
    return set()


@pytest.mark.parametrize("name", MODELS)
def test_typed_keys_match_the_config_model(name):
    function, (models, left_out) = getattr(fecc, name), MODELS[name]
    *named, rest = inspect.signature(function).parameters
    (keys,) = get_args(get_type_hints(function)[rest])
    typed = get_type_hints(keys)
    assert set(typed) == {key for model in models for key in model.model_fields} - left_out - set(named)
    assert not keys.__required_keys__
    for key, annotation in typed.items():
        fields = [model.model_fields[key] for model in models if key in model.model_fields]
        assert choices(annotation) == {word for field in fields for word in choices(field.annotation)}, key


def test_the_typed_session_matches_the_config_model():
    assert set(get_type_hints(SessionKeys)) == set(Session.model_fields)
    assert SessionKeys.__required_keys__ == {key for key, field in Session.model_fields.items() if field.is_required()}


@pytest.mark.parametrize(
    "keys",
    [
        {"strat": "2020-01-01"},
        {"months": [13], "step": "often"},
        {"start": "2021-01-01", "end": "2020-01-01"},
        {"session": {"open": "09:00"}},
        {"accumulated": True},
        {"locations": ["A"]},
    ],
)
def test_keys_without_a_source_get_the_same_errors_as_in_a_study(keys):
    with pytest.raises(fecc.FeccError) as in_study:
        study_of("prices", files="a.csv", **keys)
    with pytest.raises(fecc.FeccError) as alone:
        curve_keys_of(PriceCurveKeys, kind="prices", **keys)
    assert str(alone.value) == str(in_study.value)
