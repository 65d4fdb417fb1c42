"""Run the checks for suspect values on real files, and list all that they flag."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import fecc

_ZONES = {"tech5": "Europe/Paris", "pacif": "America/Los_Angeles", "metat": "UTC+2"}
_CITIES = ("FortCollins", "ColoradoSprings", "Phoenix", "Milan", "Beijing")
# Each file's place, and its columns or variables.
_CLIMATE = {
    "austin*": (30.32, -97.76, "HourlyDryBulbTemperature"),
    "noaa_lcd*": (
        33.63,
        -84.44,
        "HourlyDryBulbTemperature HourlyWindSpeed HourlyRelativeHumidity HourlyVisibility HourlyPrecipitation",
    ),
    "colorado_20*": (39.74, -104.99, "WeightedTemp EnergyDemand"),
    "berlin*": (52.5, 13.4, "t2m u100 u10 v10 sp fdir ssrd"),
    "openmeteo_f*": (48.25, 7.5, "temperature_2m relativehumidity_2m precipitation cloudcover"),
    "timeseries_paris*": (48.85, 2.35, "t2m d2m u10 sp"),
    "timeseries_wind*": (56.5, -2, "u100 v10"),
}


def studies(data: Path) -> Iterator[dict[str, Any]]:
    for path in sorted(data.glob("prices/*/*")):
        if "databento" not in path.parent.name:  # it has no regular session
            yield {
                "kind": "prices",
                "files": path,
                "tickers": [path.name],
                "timezone": _ZONES.get(path.parent.name[:5]),
            }
    for files, (lat, lon, names) in _CLIMATE.items():
        for name in names.split():
            place = {f"{files} {name}": {"lat": lat, "lon": lon}}
            yield {
                "kind": "series",
                "files": data / "climate" / files,
                "locations": place,
                "variable": name,
                "missing": "T",
            }
    for name in ("T2M", "WS50M", "WD50M", "PS", "QV2M"):
        yield {
            "kind": "series",
            "files": data / "climate/power_2020-2024/{name}.csv.gz",
            "locations": list(_CITIES),
            "timezone": "UTC",
            "variable": name,
        }
    for name in ("RRP", "TOTALDEMAND"):
        yield {
            "kind": "series",
            "files": data / "series/aemo-prices/*",
            "locations": ["NSW1", "TAS1"],
            "columns": {"symbol": "REGION", "value": name},
            "timezone": "UTC+10",
            "stamp": "end",
        }
    for files in ("qatar*", "uk_*"):
        yield {"kind": "temperature", "files": data / "climate" / files, "region": "all"}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", default=Path("../shared/data"))
    series = days = 0
    for study in studies(parser.parse_args().data):
        curves = fecc.read_curves(**study)
        series, days = series + curves.sizes["series"], days + curves.sizes["series"] * curves.sizes["day"]
        for row in zip(
            *(curves[f"suspect_{name}"].values for name in ("series", "check", "time", "value", "rows")), strict=True
        ):
            print(*row)
    print(f"{series:,} series, {days:,} daily curves")
