"""The services' bad days."""

import shutil
import socket
import ssl
import subprocess
import threading

import pytest
from stand_in import StandIn

import fecc
from fecc.download.services import open_meteo, web


def get(source="era5"):
    return fecc.read_curves(
        "temperature", source=source, start="2021-01-01", end="2021-01-05", locations={"A": [40.5, -105]}
    )


def routes(service):
    return ["point" if "location" in job["request"] else "grid" for job in service.jobs]


def test_a_spell_of_bad_gateways_is_no_reason_to_fall_back(service):
    service.faults[40.5] = ["down"] * 4
    with pytest.raises(fecc.FeccError, match="unavailable"):
        get()
    assert (get().sizes["day"], routes(service)) == (5, ["point"])


def test_a_later_run_returns_to_the_point_product(service):
    service.faults[40.5] = ["withdrawn", "failed"]
    with pytest.raises(fecc.FeccError, match="MARS"):
        get()
    assert (get().sizes["day"], routes(service)) == (5, ["grid", "point"])


@pytest.mark.parametrize("step", ["poll", "results"])
def test_polling_outlasts_a_spell_of_bad_gateways(step, service):
    service.blips[step] = 15
    assert (get().sizes["day"], routes(service), service.blips[step]) == (5, ["point"], 0)


def test_a_broken_transfer_keeps_the_finished_job(service):
    service.blips["file"] = 4
    with pytest.raises(fecc.FeccError, match="job is kept"):
        get()
    assert (get().sizes["day"], routes(service)) == (5, ["point"])


def test_a_failed_jobs_cause_is_shown(service):
    service.faults[40.5] = "wordy"
    with pytest.raises(fecc.FeccError, match="The job has failed. tape 7 is damaged"):
        get()


def test_a_slow_reply_is_tried_again_and_named(service, monkeypatch):
    for module in (web, open_meteo):
        monkeypatch.setattr(module, "TIMEOUT", (6, 0.05))
    service.delay = 0.5
    with pytest.raises(fecc.FeccError, match="did not answer within"):
        get("open-meteo")
    assert len(service.requests) == 3


def test_the_time_that_a_try_takes_does_not_count(monkeypatch):
    monkeypatch.setattr(web, "_MOST_WAITING", 0.1)
    tries = []

    def slow():
        tries.append(threading.Event().wait(0.11))
        raise web.Passing("late")

    with pytest.raises(web.Passing):
        web.patiently(slow)
    assert len(tries) == 4


def test_a_dropped_tls_connection_is_tried_again(here, monkeypatch):
    seen = []
    with socket.create_server(("127.0.0.1", 0)) as server:

        def hang_up():
            for _ in range(4):
                with server.accept()[0] as connection:
                    seen.append(connection.recv(4096))

        threading.Thread(target=hang_up, daemon=True).start()
        monkeypatch.setenv("FECC_OPEN_METEO_URL", f"https://127.0.0.1:{server.getsockname()[1]}")
        with pytest.raises(fecc.FeccError, match="was dropped"):
            get("open-meteo")
    assert len(seen) == 4


@pytest.mark.skipif(not shutil.which("openssl"), reason="there is no openssl")
def test_an_untrusted_certificate_is_still_named(here, monkeypatch):
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key.pem -out cert.pem"
    subprocess.run(command.split(), check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("cert.pem", "key.pem")
    with StandIn(context) as server:
        monkeypatch.setenv("FECC_OPEN_METEO_URL", server.url.replace("http", "https"))
        with pytest.raises(fecc.FeccError, match="not trusted"):
            get("open-meteo")
        server.shutdown()
