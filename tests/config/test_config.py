import json

import jsonschema
import pytest
import yaml
from samples import ROOT

import fecc
from fecc.cli.init import examples
from fecc.config.loading import load_config, schema_text
from fecc.slugs import slug
from fecc.study.plan import folders_of, plans_of

PRICES = "studies:\n  s:\n    kind: prices\n    files: a.csv\n"
PLACES = "studies:\n  s:\n    kind: temperature\n    files: a.csv\n"
AUSTIN = PLACES + "    locations:\n      Austin: {%s}\n"


def load(here, text):
    (here / "c.yaml").write_bytes(text.encode() if isinstance(text, str) else text)
    return load_config("c.yaml")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PRICES + "    tikers: [A]", "c.yaml, line 5, s.tikers: unknown key. Did you mean `tickers`"),
        (PRICES + "    locations: {}", "only for kind temperature or series"),
        (PRICES + "    tickers: [A, A]", "A is listed twice"),
        (PRICES + "    files: b.csv", "line 5: 'files' is a duplicate of line 4"),
        (PRICES + "    k: best", "s.k: 'best' is not allowed. It takes mindist"),
        (PRICES + "    k: 0", "s.k: '0' is not allowed"),
        (PRICES + "    groups: true", "s.groups: 'true' is not allowed. It takes the strength"),
        (PRICES + "    groups: 1.5", "s.groups: '1.5' is not allowed. It takes the strength"),
        (PRICES + "    center:", "s.center: it is empty"),
        (PRICES + "    months: [6, 13]", "s.months: '13' is not allowed"),
        (PRICES + "    step: 5", "such as 5min"),
        (PRICES + "    start: 2021-02-30", "not a date"),
        (PRICES + "    start: 2021-02-03\n    end: 2020-01-01", "is after end"),
        (PRICES + "    timezone: Paris", "Did you mean Europe/Paris"),
        (PRICES + "    exchange: XLONN", "Did you mean XLON"),
        (PRICES + "    columns: {Date: time, closing: 5}", "no role closing"),
        (PRICES + "    source: era5", "It takes files or alpaca"),
        (PRICES + "    source: alpaca", "needs both `start:` and `end:`"),
        (
            PRICES + "    periods: {a: {months: [1, 2]}, b: {start: 2020-12-01, end: 2021-01-01}}",
            "b shares days with a",
        ),
        (PRICES + "    periods: {a: {end: 2020-01-01}}", "two or more periods"),
        (PRICES + "    periods: {a: {end: 2020-01-01}, b: {start: 2020-01-01}}", "b shares days with a"),
        (PRICES + "    periods: {a: {end: 2020-01-01}, b: {strat: 2021-01-01}}", "Did you mean `start`"),
        (PRICES + "\tseed: 1", "line 5.*not tabs"),
        (PRICES.replace("a.csv", "{name}.csv"), "line 4.*single quotes"),
        (PRICES.replace("prices", "price"), "Did you mean prices"),
        (PRICES.replace("studies", "study"), "Did you mean `studies`"),
        (PLACES, "either `locations:` or `region:`"),
        (PLACES + "    region: {north: 1, west: 2, south: 0}", "s.region.east: this key is missing"),
        (PLACES + "    region: {north: 1, west: 2, south: 3, east: 4}", "north lies below south"),
        (PLACES + "    region: everything", "s.region: 'everything' is not allowed"),
        (AUSTIN % "lat: -97.7, lon: 30.3", "line 6, s.locations.Austin: .*swapped"),
        (AUSTIN % "latitude: 30, lon: -97", "Did you mean `lat`"),
        (AUSTIN % "lat: 30,27, lon: -97", "with a point"),
        (AUSTIN % "lat: nan, lon: -97", "degrees north"),
        (AUSTIN % "lat: 30", "lon is missing"),
        ("", "studies: this key is missing"),
        ("- a", "It takes `studies:`"),
        ("studies:\n  s: 3", "a study is a name with its keys"),
        ("studies: &a {s: *a}", "too deeply nested"),
    ],
)
def test_mistakes_name_the_place_and_the_cure(text, words, here):
    with pytest.raises(fecc.FeccError, match=words):
        load(here, text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_names_stay_text(encoding, here):
    text = PRICES + "    tickers: [ON, NO, 0700, 1.10, NULL, Nestlé]\n    center: null\n"
    study = load(here, text.replace("\n", "\r\n").encode(encoding)).studies["s"]
    assert (study.tickers, study.center) == (["ON", "NO", "0700", "1.10", "NULL", "Nestlé"], None)


def test_studies_can_share_keys(here):
    studies = load(here, "studies:\n  a: &a {kind: prices, files: x, k: 5}\n  b: {<<: *a, k: 7}").studies
    assert (studies["b"].files, studies["b"].k) == ("x", 7)


def test_folders_are_safe_and_distinct(here):
    names = ["a/b", "a_b", "..", "$(x)", "index.html", "{x}", "é" * 300, "-n"]
    assert len({slug(name) for name in names}) == len(names)
    assert all(slug(name)[0].isalnum() and "/" not in slug(name) and len(slug(name).encode()) < 100 for name in names)
    with pytest.raises(fecc.FeccError, match="share a folder"):
        folders_of(load(here, "studies: {a: {kind: simulation}, A: {kind: simulation}}"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PRICES + "    tickers: [A]", "at least two"),
        (PRICES + "    tickers: list.txt", "no file list.txt"),
        (PRICES.replace("a.csv", "b.csv"), "study s: files: nothing matches b.csv"),
        (PLACES + "    locations: [A, B]\n    timezone: UTC\n    reference: C", "no series 'C'"),
    ],
)
def test_plans_are_checked(text, words, here):
    (here / "a.csv").touch()
    with pytest.raises(fecc.FeccError, match=words):
        plans_of(load(here, text), "c.yaml", True)


def test_the_shipped_schema_is_the_models():
    assert (ROOT / "config.schema.json").read_text() == schema_text(), "run: fecc schema > config.schema.json"


@pytest.mark.parametrize("path", examples().values(), ids=examples())
def test_examples_pass_the_model_and_the_schema(path):
    assert load_config(path).studies
    jsonschema.validate(
        json.loads(json.dumps(yaml.safe_load(path.read_text("utf-8")), default=str)), json.loads(schema_text())
    )


@pytest.mark.parametrize("choice", ["all", "main", "none"])
def test_figures_keeps_its_word_although_none_means_null_elsewhere(tmp_path, choice):
    path = tmp_path / "config.yaml"
    path.write_text(f"studies:\n  a:\n    kind: prices\n    files: x.csv\n    center: none\n    figures: {choice}\n")
    study = load_config(path).studies["a"]
    assert (study.figures, study.center) == (choice, None)


def fixed_values(schema):
    forms = schema.get("anyOf", [schema])
    values = [value for form in forms for value in form.get("enum", [form["const"]] if "const" in form else [])]
    return values + [value for form in forms if form == {"type": "boolean"} for value in (True, False)]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        (key, value)
        for key, schema in json.loads(schema_text())["$defs"]["PlaceStudy"]["properties"].items()
        for value in fixed_values(schema)
        if key not in ("kind", "source")
    ],
)
def test_each_fixed_value_of_a_key_can_be_written_in_a_file(key, value, here):
    study = {"kind": "series", "files": "a.nc", "region": "all", key: value}
    assert getattr(load(here, yaml.safe_dump({"studies": {"s": study}})).studies["s"], key) in (value, [value])
