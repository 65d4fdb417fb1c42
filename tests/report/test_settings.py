"""The settings and the input files, as a report lists them."""

import pandas as pd
import pytest
import yaml
from reports import findings_of

import fecc
from fecc.report.settings import input_files, setting_rows
from fecc.report.study_page import study_page


@pytest.mark.usefixtures("no_images")
@pytest.mark.parametrize(
    ("files", "shown"),
    [("{name}.csv", "A.csv"), ("{name}/2021.csv", "A/2021.csv"), ("y*/{name}.csv", "A.csv")],
)
def test_settings_are_plain_and_name_no_folder_of_the_machine(files, shown, here, rng):
    times = pd.date_range("2021-01-01", periods=24 * 40, freq="h", name="time")
    for name in "AB":
        path = here / files.format(name=name).replace("*", "1")
        path.parent.mkdir(exist_ok=True)
        pd.Series(rng.normal(size=len(times)), times, name="value").to_csv(path)
    keys = {"kind": "series", "files": str(here / files), "timezone": "UTC", "bootstrap": 0, "center": None}
    study = keys | {"locations": {"A": [50, 5], "B": [51, 6]}}
    (here / "config.yaml").write_text(yaml.safe_dump({"studies": {"s": study}}))
    found = findings_of(fecc.run_study("config.yaml"))
    rows = {row.key: row for row in setting_rows(found)}
    assert rows["locations"].lines == ["A: {lat: 50.0, lon: 5.0}", "B: {lat: 51.0, lon: 6.0}"]
    assert {key for key in rows if not rows[key].is_default} == set(study)
    assert (input_files(found)[0][0], str(here) in study_page("s", found)) == (shown, False)
