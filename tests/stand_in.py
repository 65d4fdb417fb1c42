"""One loopback server that stands in for the CDS, Open-Meteo and Alpaca, as their documents describe them.

`faults` maps a latitude or a ticker to what goes wrong for it; a list gives one fault for each request in turn.
"""

import io
import json
import threading
import time
import zipfile
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
import xarray as xr
from samples import NEW_YORK

KEYS = {"CDSAPI_KEY": "cds-secret-1234", "APCA_API_KEY_ID": "alpaca-id-5678", "APCA_API_SECRET_KEY": "alpaca-secret-9"}
REFUSALS = {
    "bad key": (401, {"title": "Authentication failed", "detail": f"{KEYS['CDSAPI_KEY']} is unknown"}),
    "licence": (403, {"title": "required licences not accepted"}),
    "not yet": (400, {"title": "invalid request", "detail": "None of the data you have requested is available yet"}),
    "withdrawn": (404, {"title": "process not found"}),
    "limit": (429, {"reason": "Minutely API request limit exceeded"}),
    "daily limit": (429, {"reason": "Daily API request limit exceeded"}),
    "down": (503, {}),
    "out of range": (400, {"reason": "Parameter 'end_date' is out of allowed range from 1940-01-01 to 2021-01-01"}),
    "forbidden": (403, {"message": f"forbidden: {KEYS['APCA_API_SECRET_KEY']}"}),
    "recent": (403, {"message": "subscription does not permit querying recent SIP data"}),
}
JOB_ENDS = {
    "crowded": ("rejected", "Number of queued requests for this dataset is temporarily limited"),
    "rejected": ("rejected", "The request is not welcome"),
    "failed": ("failed", "MARS has no data"),
    "wordy": ("failed", "The request was " + "{'time': '00:00'}, " * 60 + "Full error message: tape 7 is damaged"),
}


def kelvins(lat, lon, time):
    """The same synthetic weather for every request."""
    rng, hour = (
        np.random.default_rng(zlib.crc32(f"{lat:.2f} {lon:.2f}".encode())),
        time.values.astype("M8[h]").astype(int),
    )
    return (285 + rng.standard_t(3, 1000).clip(-30, 30)[hour // 24 % 1000] + rng.normal(size=999)[hour % 999]).round(3)


CDS_NAMES = {  # each with its name in a reply, its unit, and its step type
    "2m_temperature": ("t2m", "K", "instant"),
    "2m_dewpoint_temperature": ("d2m", "K", "instant"),
    "total_precipitation": ("tp", "m", "accum"),
    "10m_u_component_of_wind": ("u10", "m s**-1", "instant"),
    "10m_v_component_of_wind": ("v10", "m s**-1", "instant"),
    "100m_u_component_of_wind": ("u100", "m s**-1", "instant"),
    "100m_v_component_of_wind": ("v100", "m s**-1", "instant"),
    "10m_wind_gust_since_previous_post_processing": ("fg10", "m s**-1", "max"),
    "surface_solar_radiation_downwards": ("ssrd", "J m**-2", "accum"),
    "mean_sea_level_pressure": ("msl", "Pa", "instant"),
}


def weather(lat, lon, time):
    """ERA5's variables at these stamps, in its own units."""
    t2m = kelvins(lat, lon, time)
    u, v, wet = (kelvins(lat + shift, lon, time) - 285 for shift in (1, 2, 3))
    sun = np.sin((time.hour.values + lon / 15 - 6) * np.pi / 12).clip(0)
    return {
        "t2m": t2m,
        "d2m": t2m - np.abs(wet),
        "tp": wet.clip(0) / 1000,
        "u10": u,
        "v10": v,
        "u100": 1.5 * u + 1,
        "v100": 1.5 * v,
        "i10fg": 1.4 * np.hypot(u, v),
        "fg10": 1.4 * np.hypot(u, v) + np.abs(wet),
        "ssrd": 3600 * sun * (600 + 10 * wet),
        "msl": 101_300 + 100 * u,
    }


def open_meteo_columns(lat, lon, time, speed_unit):
    """Each of Open-Meteo's names with its values, their unit, and the decimals that it prints."""
    era5 = weather(lat, lon, time)
    factor, *speed = (1, "m/s", 2) if speed_unit == "ms" else (3.6, "km/h", 1)
    return {
        "temperature_2m": (era5["t2m"] - 273.15, "°C", 1),
        "dew_point_2m": (era5["d2m"] - 273.15, "°C", 1),
        "precipitation": (era5["tp"] * 1000, "mm", 1),
        "wind_speed_10m": (factor * np.hypot(era5["u10"], era5["v10"]), *speed),
        "wind_speed_100m": (factor * np.hypot(era5["u100"], era5["v100"]), *speed),
        "wind_gusts_10m": (factor * era5["i10fg"], *speed),
        "shortwave_radiation": (era5["ssrd"] / 3600, "W/m²", 0),
        "pressure_msl": (era5["msl"] / 100, "hPa", 1),
    }


def hours(span, fault):
    first, last = span.split("/")
    time = pd.date_range(first, f"{last} 23:00", freq="h")
    time = time[time < pd.Timestamp.now().floor("D") - pd.Timedelta(days=StandIn.lag)]
    return time[:-100] if fault == "short" else time


def zipped(name, content):
    with io.BytesIO() as packed:
        with zipfile.ZipFile(packed, "w") as archive:
            archive.writestr(name, content)
        return packed.getvalue()


def cds_file(request, fault):
    asked = [CDS_NAMES[name] for name in request["variable"]]
    if "location" in request:
        lat, lon = request["location"]["latitude"] + (fault == "elsewhere"), request["location"]["longitude"]
        time = hours(request["date"][0], fault)
        columns = {name: weather(lat, lon, time)[name] for name, _, _ in reversed(asked)}
        table = pd.DataFrame({"valid_time": time, **columns, "latitude": lat, "longitude": lon})
        return zipped("reanalysis-x7.csv", table.to_csv(index=False))
    (north, west, south, east), time = request["area"], hours(request["date"], fault)
    coords = {
        "latitude": np.arange(north, south - 0.1, -0.25),
        "longitude": np.arange(west, east + 0.1, 0.25),
        "valid_time": time,
    }
    cells = [[weather(lat, lon, time) for lon in coords["longitude"]] for lat in coords["latitude"]]
    variables = {
        name: (tuple(coords), [[cell[name] for cell in row] for row in cells], {"units": unit, "GRIB_stepType": step})
        for name, unit, step in asked
    }
    content = bytes(xr.Dataset(variables, coords).to_netcdf(engine="scipy"))
    return zipped(f"data_stream-oper_stepType-{asked[0][2]}.nc", content) if fault == "zip" else content


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *args):
        pass

    def reply(self, status, body, cut=False):
        content = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        if self.server.trickles and self.server.trickles in self.path:
            for place in range(min(len(content) - 1, 100)):
                self.wfile.write(content[place : place + 1])
                threading.Event().wait(0.5)
            return
        self.wfile.write(content[: len(content) // 2] if cut else content)

    def do_POST(self):
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["inputs"]
        fault = self.server.note(
            request["location"]["latitude"] if "location" in request else request["area"][0], request
        )
        if self.headers["PRIVATE-TOKEN"] != KEYS["CDSAPI_KEY"] or fault in REFUSALS:
            return self.reply(*REFUSALS.get(fault, REFUSALS["bad key"]))
        if not len(hours("".join(request["date"]), None)):
            return self.reply(*REFUSALS["not yet"])
        if not CDS_NAMES.keys() >= set(request["variable"]):
            return self.reply(400, {"title": "invalid request", "detail": "Request has no valid combination of values"})
        if (
            "area" in request
            and 6 * len(request["variable"]) * len(hours(request["date"], None)) > self.server.cost_limit
        ):
            return self.reply(403, {"title": "cost limits exceeded"})
        self.server.most_open = max(self.server.most_open, 1 + sum(job["open"] for job in self.server.jobs))
        self.server.jobs.append({"request": request, "fault": fault, "polls": 0, "open": True})
        self.reply(
            201,
            {"links": [{"rel": "monitor", "href": f"{self.server.url}/retrieve/v1/jobs/{len(self.server.jobs) - 1}"}]},
        )

    def do_GET(self):
        url = urlsplit(self.path)
        query, parts = dict(parse_qsl(url.query)), url.path.split("/")
        if url.path == "/v1/archive":
            self.open_meteo(query)
        elif url.path == "/v2/stocks/bars":
            self.alpaca(query)
        elif "jobs" in parts:
            self.cds_job(int(parts[4]), parts[-1])
        else:
            self.reply(200, {"messages": []})

    def cds_job(self, number, last):
        job, address = self.server.jobs[number], f"{self.server.url}/retrieve/v1/jobs/{number}"
        fault, step = job["fault"], last if last in ("file", "results") else "poll"
        if self.server.blips.get(step):
            self.server.blips[step] -= 1
            self.reply(502, b"<html>Bad Gateway</html>")
        elif fault == "expired":
            self.reply(404, {"title": "results expired"})
        elif last == "file":
            self.reply(200, job["file"], cut=fault == "cut")
        elif last == "results" and fault in JOB_ENDS:
            self.reply(400, {"title": "The job has failed", "traceback": JOB_ENDS[fault][1]})
        elif last == "results":
            job["file"] = b"<html>Maintenance</html>" if fault == "junk" else cds_file(job["request"], fault)
            self.reply(
                200, {"asset": {"value": {"href": f"{address}/file", "file:size": len(job["file"]), "type": "x"}}}
            )
        else:
            job["polls"] += 1
            job["open"] = fault == "stuck" or (fault == "queue" and job["polls"] < 9)
            waiting = "running" if fault == "queue" and job["polls"] > 5 else "accepted"
            status = waiting if job["open"] else JOB_ENDS.get(fault, ["successful"])[0]
            self.reply(200, {"status": status, "links": [{"rel": "self", "href": address}]})

    def open_meteo(self, query):
        lat, lon = float(query["latitude"]), float(query["longitude"])
        if (fault := self.server.note(lat, query)) in REFUSALS:
            return self.reply(*REFUSALS[fault])
        time = pd.date_range(query["start_date"], f"{query['end_date']} 23:00", freq="h")
        name, columns = query["hourly"], open_meteo_columns(lat, lon, time, query.get("wind_speed_unit"))
        if name not in columns:
            return self.reply(400, {"error": True, "reason": f"Cannot initialize from invalid String value {name}"})
        values, unit, decimals = columns[name]
        values = values.round(decimals).tolist()[: len(hours(f"{time[0]}/{query['end_date']}", fault))]
        values = [
            None if str(hour) in self.server.nulls else round(value + self.server.revision, decimals)
            for hour, value in zip(time, values, strict=False)
        ]
        threading.Event().wait(self.server.delay)
        hourly = {
            "time": list(time.strftime("%Y-%m-%dT%H:%M")),
            name: values + [None] * (len(time) - len(values)),
        }
        body = {
            "latitude": lat,
            "longitude": lon,
            "utc_offset_seconds": 0,
            "hourly_units": {name: unit},
            "hourly": hourly,
        }
        self.reply(200, json.dumps(body).encode()[: 500 if fault == "junk" else None], cut=fault == "cut")

    def alpaca(self, query):
        ticker = query["symbols"]
        fault = self.server.note(ticker, query)
        if self.headers["APCA-API-SECRET-KEY"] != KEYS["APCA_API_SECRET_KEY"] or fault in REFUSALS:
            return self.reply(*REFUSALS.get(fault, REFUSALS["forbidden"]))
        days = pd.bdate_range(query["start"][:10], query["end"][:10])[: -3 if fault == "short" else None]
        time = pd.DatetimeIndex(np.add.outer(days.values, np.arange(565, 965).astype("m8[m]")).ravel(), tz=NEW_YORK)
        time, rng = time[time <= query["end"]].tz_convert(None), np.random.default_rng(zlib.crc32(ticker.encode()))
        price = (100 * np.exp(3e-4 * rng.standard_t(3, len(time) + 1).cumsum())).round(2).tolist()
        start = int(query.get("page_token", 0))
        stop = min(start + (int(query["limit"]) if start else 7), len(time))  # a short page is not the end
        stamps = np.datetime_as_string(time.values[start:stop], "s", "UTC").tolist()
        bars = [{"t": t, "o": price[i], "c": price[i + 1], "v": 100} for i, t in enumerate(stamps, start)]
        body = {"bars": {ticker: bars}, "next_page_token": str(stop) if stop < len(time) else None}
        self.reply(200, {"bars": {}, "next_page_token": None} if fault == "empty" else body, cut=fault == "cut")


class StandIn(ThreadingHTTPServer):
    lag = 5  # days by which ERA5 runs behind

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), Handler)
        self.socket = tls.wrap_socket(self.socket, server_side=True) if tls else self.socket
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.faults, self.requests, self.jobs, self.most_open, self.cost_limit = {}, [], [], 0, 121_000
        self.blips, self.delay, self.nulls, self.revision = {}, 0, [], 0
        self.trickles = ""  # a part of the paths whose replies come a byte at a time
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def note(self, subject, request):
        self.requests.append(request)
        fault = self.faults.get(subject)
        return (fault.pop(0) if fault else None) if isinstance(fault, list) else fault


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)
