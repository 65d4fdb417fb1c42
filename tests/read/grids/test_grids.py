import numpy as np
import pytest
import xarray as xr
from samples import grid, notes

import fecc

GRID = grid(days=6)
PLACE = {"lat": 40.585, "lon": -105.084}
EXPECTED = GRID.t2m.sel(latitude=40.5, longitude=-105).values[7:127].astype(float).reshape(5, 24) - 273.15


def curves_of(files="*.nc", place=PLACE, **keys):
    return fecc.read_curves("temperature", files=files, locations={"A": place}, **keys)


def packed(data, path):
    low, high = float(data.t2m.min()), float(data.t2m.max())
    packing = {
        "dtype": "i2",
        "scale_factor": (high - low) / 65000,
        "add_offset": (high + low) / 2,
        "_FillValue": -32767,
    }
    data.rename(valid_time="time").to_netcdf(path, engine="scipy", encoding={"t2m": packing})


@pytest.mark.parametrize(
    "layout",
    [
        lambda data: data,
        lambda data: data.assign_coords(longitude=data.longitude % 360),
        lambda data: (
            data.sortby("latitude").transpose("longitude", ...).rename(latitude="lat", longitude="lon", t2m="tas")
        ),
        lambda data: data.sel(latitude=40.5, longitude=-105),
        lambda data: data.assign(t2m=(data.t2m.astype(float) - 273.15).assign_attrs(units="degC")).expand_dims(
            number=[0]
        ),
    ],
)
def test_layouts(layout, here):
    layout(GRID).to_netcdf("a.nc")
    np.testing.assert_allclose(curves_of().curve[0], EXPECTED, atol=1e-9)


def test_overlapping_files_packed_with_their_own_scales(here):
    packed(GRID.isel(valid_time=slice(80)), "a.nc")
    packed(GRID.isel(valid_time=slice(60, None)), "b.nc")
    np.testing.assert_allclose(curves_of().curve[0], EXPECTED, atol=1e-3)


def test_final_data_beats_provisional(here):
    hour = xr.DataArray(np.arange(144), dims="valid_time")
    provisional = (GRID + (hour < 100)).where(hour >= 50)
    xr.concat([provisional, GRID.where(hour < 100)], xr.Variable("expver", [5, 1])).to_netcdf("a.nc")
    curves = curves_of()
    np.testing.assert_allclose(curves.curve[0], EXPECTED, atol=1e-4)
    assert any("provisional" in text for text in notes(curves, "warning"))


def test_a_region_has_local_midnights_and_leaves_out_empty_cells(here):
    data = grid(days=4, lat=(50.0, 49.0), lon=(-1.0, 10.0, 21.0, 32.0))
    data.t2m[:, 1, 0] = np.nan
    data.to_netcdf("a.nc")
    curves = fecc.read_curves("temperature", files="a.nc", region={"north": 50, "west": -1, "south": 49, "east": 33})
    assert (curves.sizes["series"], curves.empty_cells) == (7, 1)
    for name, lon, hour in (("50.00N 10.00E", 10, 23), ("50.00N 32.00E", 32, 22)):
        expected = data.t2m.sel(latitude=50, longitude=lon)[hour : hour + 24] - 273.15
        np.testing.assert_allclose(curves.curve.sel(series=name, day="2021-01-02"), expected, atol=1e-4)


def test_two_locations_in_one_cell_get_a_warning(here):
    GRID.to_netcdf("a.nc")
    curves = fecc.read_curves("temperature", files="a.nc", locations={"A": PLACE, "B": {"lat": 40.5, "lon": -105}})
    assert any("same grid cell" in text for text in notes(curves, "warning"))


@pytest.mark.parametrize(
    ("data", "place", "words"),
    [
        (GRID, {"lat": 41.2, "lon": -105}, "outside the grid"),
        (GRID, {"lat": -105, "lon": 40.5}, "swapped"),
        (GRID.where(GRID.latitude > 40.6), PLACE, "sea cell"),
        (GRID.isel(valid_time=slice(None, None, 6)), PLACE, "too coarse"),
        (GRID.rename(t2m="d2m"), PLACE, "It holds: d2m"),
        (GRID.expand_dims(number=[0, 1]), PLACE, "varies along number"),
    ],
)
def test_refusals(data, place, words, here):
    data.to_netcdf("a.nc")
    with pytest.raises(fecc.FeccError, match=words):
        curves_of(place=place)


@pytest.mark.parametrize("save", [packed, xr.Dataset.to_netcdf])
def test_a_file_cut_short_is_refused(save, here):
    save(GRID, "a.nc")
    (here / "a.nc").write_bytes((here / "a.nc").read_bytes()[:-900])
    with pytest.raises(fecc.FeccError, match="damaged or cut short"):
        curves_of()


PLAIN = GRID.rename(valid_time="time")


def test_zarr(here):
    GRID.to_zarr("a.zarr", consolidated=False)
    for files in ("a.zarr", "*.zarr", "."):
        np.testing.assert_allclose(curves_of(files).curve[0], EXPECTED, atol=1e-9)


def test_model_calendars(here):
    PLAIN.convert_calendar("noleap").to_netcdf("a.nc")
    np.testing.assert_allclose(curves_of().curve[0], EXPECTED, atol=1e-9)
    PLAIN.convert_calendar("360_day", align_on="date").to_netcdf("a.nc")
    with pytest.raises(fecc.FeccError, match="360_day"):
        curves_of()


def test_wrf_with_its_times_as_text(here):
    dims = ("Time", "south_north", "west_east")
    lat, lon = (
        axis.transpose(*GRID.t2m.dims).values for axis in xr.broadcast(GRID.latitude, GRID.longitude, GRID.t2m)[:2]
    )
    wrf = {
        "T2": (dims, GRID.t2m.values, {"units": "K"}),
        "XLAT": (dims, lat, {"units": "degree_north"}),
        "XLONG": (dims, lon, {"units": "degree_east"}),
    }
    xr.Dataset(
        wrf | {"Times": ("Time", GRID.valid_time.dt.strftime("%Y-%m-%d_%H:%M:%S").values.astype("S19"))}
    ).to_netcdf("a.nc", format="NETCDF3_CLASSIC")
    np.testing.assert_allclose(curves_of().curve[0], EXPECTED, atol=1e-9)


def test_stations_by_name_with_no_coordinates(here):
    stations = PLAIN.isel(longitude=1, drop=True).rename(latitude="station").assign_coords(station=["C", "B", "A"])
    stations.to_netcdf("a.nc")
    np.testing.assert_allclose(curves_of(place={}, timezone="America/Denver").curve[0], EXPECTED, atol=1e-9)


def test_timezone_moves_only_times_that_name_no_zone(here):
    PLAIN.assign_coords(time=PLAIN.time - np.timedelta64(7, "h")).to_netcdf("a.nc")
    np.testing.assert_allclose(curves_of(timezone="UTC-7").curve[0], EXPECTED, atol=1e-9)
    PLAIN.assign_attrs(history="grib_to_netcdf: /opt/ecmwf").to_netcdf("a.nc")
    curves = curves_of(timezone="UTC-7")
    np.testing.assert_allclose(curves.curve[0], EXPECTED, atol=1e-9)
    assert "not in the study's `timezone`" in str(notes(curves, "warning"))
