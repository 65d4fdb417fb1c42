import re

import pandas as pd
import pytest

import fecc
from fecc.config.curve_keys import Location
from fecc.config.keywords import study_of
from fecc.world.towns import gazetteer
from fecc.world.towns.gazetteer import look_up

DOWNLOAD = {"source": "open-meteo", "start": "2021-01-01", "end": "latest"}


def places(locations, **keys):
    return study_of("temperature", locations=locations, **keys or DOWNLOAD).locations


@pytest.mark.parametrize(
    ("name", "label", "lat", "lon"),
    [
        ("Denver", "Denver, CO, US", 39.7, -105.0),
        ("Portland", "Portland, OR, US", 45.5, -122.7),
        ("Portland, ME", "Portland, ME, US", 43.7, -70.3),
        ("Portland, Maine", "Portland, ME, US", 43.7, -70.3),
        ("Paris, FR", "Paris, FR", 48.9, 2.3),
        ("Paris, TX, US", "Paris, TX, US", 33.7, -95.6),
        ("sao paulo", "São Paulo, BR", -23.5, -46.6),
        ("Cambridge, UK", "Cambridge, ENG, GB", 52.2, 0.1),
        ("New York", "New York City, NY, US", 40.7, -74.0),
        ("new york", "New York City, NY, US", 40.7, -74.0),
        ("London, ON", "London, Canada", 43.0, -81.2),
        ("London, Ontario, Canada", "London, Canada", 43.0, -81.2),
        ("London, England", "London, ENG, GB", 51.5, -0.1),
        ("Sydney, NSW", "Sydney, AU", -33.9, 151.2),
        ("Perth, WA", "Perth, AU", -31.95, 115.9),
        ("Amsterdam, Netherlands", "Amsterdam, NL", 52.4, 4.9),
        ("Seoul, Korea", "Seoul, KR", 37.6, 127.0),
        ("Munich, Bavaria, Germany", "Munich, DE", 48.1, 11.6),
        ("Ontario, California, USA", "Ontario, CA, US", 34.1, -117.65),
        ("Buenos Aires", "Buenos Aires, AR", -34.6, -58.4),
        ("Singapore", "Singapore, SG", 1.3, 103.85),
    ],
)
def test_a_name_is_looked_up(name, label, lat, lon):
    place = places([name])[name]
    assert (place.place, place.lat, place.lon) == (label, pytest.approx(lat, abs=0.1), pytest.approx(lon, abs=0.1))
    assert places([label])[label].model_dump() == place.model_dump()


@pytest.mark.parametrize(
    ("locations", "words"),
    [
        (["Springfield"], 'may be "Springfield, MO, US" at .*"Springfield, MA, US"'),
        (["Nowhereville"], "not a known town.*lat and lon"),
        (["Richmond, CA"], '"Richmond, Canada" at .*"Richmond, CA, US"'),
        (["Colorado"], 'a state or province of United States, and also "Colorado, BR"'),
        (["Ontario"], 'a state or province of Canada, and also "Ontario, CA, US"'),
        (["France"], "a country, and not a town"),
        (["London, Narnia"], "'Narnia' is not a known state or country"),
        (["Denver, Ontario"], "no town 'Denver' .* lies in Ontario"),
        (["Nowhereville, ON"], "'Nowhereville' is not a known town"),
        (["Portland", "ME"], "needs quotes"),
        ({"A": ["30", "27", "-97"]}, "not .lat, lon."),
        ({"A": [-97.7, 30.3]}, "swapped"),
        ("Denver", "no file Denver"),
    ],
)
def test_refusals(locations, words):
    with pytest.raises(fecc.FeccError, match=words):
        places(locations)


def test_every_name_that_a_refusal_offers_leads_to_its_town(rng):
    shared = [towns[0].name for towns in gazetteer._by_name().values() if len(towns) > 2]
    offers = []
    for name in rng.choice(shared, 12, replace=False):
        try:
            gazetteer.look_up(name, "")
        except fecc.FeccError as error:
            offers += re.findall(r'"([^"]+)" at \[(\S+),', str(error))
    assert len(offers) > 15
    assert [f"{gazetteer.look_up(text, '').lat:.2f}" for text, _ in offers] == [lat for _, lat in offers]


def test_a_study_that_needs_no_coordinates_looks_nothing_up():
    assert places(["Linz"], files="a.csv", timezone="Europe/Vienna")["Linz"].lat is None
    assert places(["Linz"], files="a.csv")["Linz"].lat == pytest.approx(48.3, abs=0.1)
    assert places({"Home": {"place": "Linz"}}, files="a.csv", timezone="UTC")["Home"].place == "Linz, AT"


TABLE = pd.DataFrame(
    {"Station": ["0700", "Portland, ME"], "Longitude": [-97.743, -70.25], "Latitude": [30.267, 43.657]}
)
SAVED = {
    "CSV": lambda: TABLE.to_csv("places", index=False),
    "semicolons": lambda: TABLE.to_csv("places", index=False, sep=";", decimal=",", encoding="utf-16"),
    "no header": lambda: TABLE[["Station", "Latitude", "Longitude"]].to_csv("places", index=False, header=False),
    "Excel": lambda: TABLE.to_excel(open("places", "wb"), index=False),  # noqa: SIM115
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_of_locations(way, here):
    SAVED[way]()
    assert places("places") == places({"0700": [30.267, -97.743], "Portland, ME": {"lat": 43.657, "lon": -70.25}})


@pytest.mark.parametrize(
    ("row", "words"), [("C,,3", "C lacks"), ("C, D,1,3", "needs quotes"), ("A,5,6", "listed twice")]
)
def test_no_row_of_a_table_is_lost(row, words, here):
    for rows in (f"{row}\nA,1.5,2\nB,3.5,4\n", f"A,1.5,2\nB,3.5,4\n{row}\n"):
        (here / "places").write_text(f"name,lat,lon\n{rows}E,7,8\n")
        with pytest.raises(fecc.FeccError, match=words):
            places("places")


@pytest.mark.parametrize("text", ["Windsor, CA", "Georgetown, DE", "Salem, IN", "Richmond CA"])
def test_a_code_of_both_a_state_and_a_country_is_asked_about(text):
    with pytest.raises(fecc.FeccError, match="both a US state and a country") as error:
        look_up(text, "")
    assert all(look_up(name, "").name == text.split()[0].strip(",") for name in str(error.value).split('"')[1::2])


@pytest.mark.parametrize(
    "text", ["Denver, CO", "Paris, France", "Fresno, CA", "Berlin, DE", "Santa Fe, New Mexico", "Portland, ME, USA"]
)
def test_the_commas_may_be_left_out(text):
    assert look_up(text.replace(",", ""), "") == look_up(text, "")


@pytest.mark.parametrize(("name", "warns"), [("Stanford", True), ("Barrow", True), ("Denver CO", False)])
def test_a_town_found_by_another_name_gives_a_warning_whose_advice_ends_it(name, warns):
    doubts = Location().at_town(name, "").doubts
    assert bool(doubts) == warns
    assert not any(Location().at_town(text.split('"')[1], "").doubts for text in doubts)
