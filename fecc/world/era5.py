"""What ERA5's variables are known to be, which its files do not always say, and the plain names for them."""

import re
from collections.abc import Callable
from typing import NamedTuple

from fecc.world.times import HOUR

SLOT = HOUR  # all but an instant cover this long before their stamp, however seldom they were fetched


class Variable(NamedTuple):
    """What each value of an ERA5 variable measures, and in which unit."""

    measure: str  # instant, sum, mean, maximum or minimum
    units: str  # as ECMWF's files spell them


_NAMES = {
    Variable("instant", "K"): "t2m d2m skt sst",
    Variable("instant", "m s**-1"): "u10 v10 u100 v100 i10fg",
    Variable("instant", "Pa"): "msl sp",
    Variable("sum", "m"): "tp cp lsp ro sro ssro pev",
    Variable("sum", "m of water equivalent"): "sf csf lsf smlt e es",
    Variable(
        "sum", "J m**-2"
    ): "ssrd strd ssr str ssrc strc ssrdc strdc tisr tsr ttr tsrc ttrc fdir cdir uvb slhf sshf",
    Variable("mean", "kg m**-2 s**-1"): "mtpr mcpr mlspr msr mer mror avg_tprate avg_cpr avg_lsprate avg_tsrwe",
    Variable("mean", "W m**-2"): (
        "msdwswrf msdwlwrf msnswrf msnlwrf msdrswrf mslhf msshf "
        "avg_sdswrf avg_sdlwrf avg_snswrf avg_snlwrf avg_sdirswrf avg_slhtf avg_ishf"
    ),
    Variable("maximum", "m s**-1"): "fg10 10fg",
    Variable("maximum", "K"): "mx2t",
    Variable("minimum", "K"): "mn2t",
    Variable("maximum", "kg m**-2 s**-1"): "mxtpr",
    Variable("minimum", "kg m**-2 s**-1"): "mntpr",
}
VARIABLES = {name: variable for variable, names in _NAMES.items() for name in names.split()}
TIME_COLUMN = "valid_time"  # of the point product's CSV, whose other columns bear the variables' names


class Quantity(NamedTuple):
    """What a plain name of the key `variable` stands for, in both sources of ERA5."""

    units: str  # of the curves
    cds: dict[str, str]  # from the name in a file to that in a request; two are the components of a speed
    open_meteo: str
    open_meteo_step: float  # to which it rounds, in `units`
    other_names: tuple[str, ...] = ()  # in ECMWF's gridded files
    remark: str = ""


def _wind(height: int) -> dict[str, str]:
    """Return the names in a file and in a request of the wind's two components at this height."""
    return {f"{axis}{height}": f"{height}m_{axis}_component_of_wind" for axis in "uv"}


_GUST = {"fg10": "10m_wind_gust_since_previous_post_processing"}
_GUSTS_DIFFER = (
    "The sources' gusts differ: `source: era5` (fg10) gives each hour's peak, and Open-Meteo (i10fg) the gust on the "
    "hour, which is lower. Do not compare one with the other."
)
TEMPERATURE = "temperature"
QUANTITIES = {
    TEMPERATURE: Quantity("°C", {"t2m": "2m_temperature"}, "temperature_2m", 0.1),
    "dew_point": Quantity("°C", {"d2m": "2m_dewpoint_temperature"}, "dew_point_2m", 0.1),
    "precipitation": Quantity("mm", {"tp": "total_precipitation"}, "precipitation", 0.1),
    "wind_speed": Quantity("m/s", _wind(10), "wind_speed_10m", 0.05),
    "wind_speed_100m": Quantity("m/s", _wind(100), "wind_speed_100m", 0.05),
    "gust": Quantity("m/s", _GUST, "wind_gusts_10m", 0.1, ("10fg", "i10fg"), _GUSTS_DIFFER),
    "solar_radiation": Quantity("W/m²", {"ssrd": "surface_solar_radiation_downwards"}, "shortwave_radiation", 1),
    "pressure": Quantity("hPa", {"msl": "mean_sea_level_pressure"}, "pressure_msl", 0.1),
}
# Open-Meteo's columns that cover the time before their stamp. A model's name may follow, as in rain_era5.
_OPEN_METEO_SLOTS = {
    "sum": r"precipitation|rain|showers|snowfall|runoff|(et0_fao_)?evapotranspiration|sunshine_duration",
    "mean": r"(shortwave|direct|diffuse|terrestrial)_radiation|(direct_normal|global_tilted)_irradiance",
}
ENERGY = "J/m²"  # over a slot, whose seconds turn it into a power
FACTORS: dict[str, dict[str, float]] = {  # to each unit of the curves, from those that files have
    "mm": {"mm": 1, "m": 1000, "inch": 25.4},
    "m/s": {"m/s": 1, "km/h": 1 / 3.6, "mph": 0.44704, "kn": 1852 / 3600},
    "W/m²": {"W/m²": 1, ENERGY: 1},
    "hPa": {"hPa": 1, "Pa": 0.01},
}


def open_meteo_measure(name: str) -> str:
    """Return what a column of Open-Meteo holds: a "sum" or a "mean" up to its stamp, or else an "instant"."""
    for measure, names in _OPEN_METEO_SLOTS.items():
        if re.fullmatch(rf"({names})(?!_instant|_probability|_height)(_\w+)?", name):
            return measure
    return "instant"


def spellings(variable: str) -> list[tuple[str, ...]]:
    """List the sets of names under which a file may hold a quantity, the best first. A file's own name beats all."""
    quantity = QUANTITIES[variable]
    single = [(name,) for name in (*quantity.other_names, quantity.open_meteo)]
    return list(dict.fromkeys([(variable,), tuple(quantity.cds), *single]))


def names_present(variable: str, holds: Callable[[str], bool]) -> list[str]:
    """List the names to read for `variable` in a file that `holds` some. One component may be all that it has."""
    for names in spellings(variable) if variable in QUANTITIES else []:
        if present := list(filter(holds, names)):
            return present
    return [variable]
