"""One job at the CDS: submit or resume it, wait in the queue, and get its file."""

import json
import logging
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

import cdsapi
import requests

from fecc.atomic import write_text
from fecc.download.request import today
from fecc.download.services.cds_account import KEY_CURE, SITE, account
from fecc.download.services.reanalysis import NotYet
from fecc.download.services.web import (
    TIMEOUT,
    Lasting,
    Passing,
    Unreachable,
    connecting,
    in_time,
    patience,
    patiently,
    raise_if_passing,
    reason_in,
)
from fecc.errors import DownloadFailed, FeccError
from fecc.messages import say
from fecc.slugs import digest

QUEUE_HOURS = 6
_REMINDER = 300  # seconds
_RECENT = timedelta(14)
T = TypeVar("T")


class Refused(DownloadFailed):
    """This product will not serve this request. Another may."""


class TooCostly(Refused):
    """The request is over the cost limit of the CDS. A shorter period may be served."""


class Gone(DownloadFailed):
    """The job or its result no longer exists."""


class Broken(Passing):
    """A finished job's file did not arrive whole."""


class Crowded(DownloadFailed):
    """The account has too many requests in the queue."""


class NoSuchData(Refused):
    """The point product has none of the days. If they are recent, neither has the gridded one."""


@dataclass(frozen=True)
class SavedJob:
    """What is stored of a submitted job, so that a later run can resume it."""

    id: str
    span: str = ""  # its first and last day, with a slash between
    submitted: str = ""
    broke: bool = False  # its file did not arrive whole

    @staticmethod
    def read(path: Path) -> "SavedJob":
        """Return the job that a file holds."""
        text = path.read_text()
        try:
            return SavedJob(**json.loads(text))
        except (ValueError, TypeError):  # released versions stored the id, and a second line if the transfer broke
            job_id, _, broke = text.partition("\n")
            return SavedJob(job_id.strip(), broke=bool(broke))

    def write(self, path: Path) -> None:
        """Store the job in a file."""
        write_text(path, json.dumps(asdict(self)))


def _span_of(request: dict[str, Any]) -> str:
    """Return a request's first and last day, with a slash between."""
    return "".join(request["date"])  # a text, or a list of one


def _ends(span: str) -> tuple[date, date]:
    """Return the first and the last day of a span as dates."""
    first, last = map(date.fromisoformat, span.split("/"))
    return first, last


def queued_spans(folder: Path) -> list[tuple[date, date]]:
    """Return the first and last day of each job that an earlier run left."""
    return sorted({_ends(job.span) for job in map(SavedJob.read, folder.glob("*.job")) if job.span})


def _refusal(response: requests.Response, dataset: str) -> FeccError:
    """Return the error that a refusal of the CDS means. A fault that may pass is raised at once."""
    raise_if_passing(response)
    reason = reason_in(response)
    text = reason.lower()
    if response.status_code == 401:
        return Lasting(f"The CDS refused the key ({reason}). {KEY_CURE}.")
    if "licen" in text:
        link = f"{SITE}/datasets/{dataset}?tab=download#manage-licences"
        return Lasting(f"The ERA5 licence is not yet accepted. Accept it once at {link}, then run again.")
    if "available yet" in text:
        return NotYet("the CDS has none of it")
    if "under embargo" in text or "no data found for date" in text:
        return NoSuchData(f"The CDS has no data for these days: {reason}.")
    if "queued requests" in text:
        return Crowded(f"The CDS rejected the job: too many queued requests. Delete old ones at {SITE}/requests.")
    message = f"The CDS did not serve the request: {reason}. See {SITE}/requests, then run again."
    if "cost limit" in text:
        return TooCostly(message)
    if response.status_code in (404, 410):
        return Gone(message)
    return Refused(message)


class Store:
    """A connection to the CDS with the user's account."""

    def __init__(self) -> None:
        self.url, key = account()
        # The client's own retries would wait 16 hours offline, and its log may quote a reply.
        for name in ("cdsapi", "ecmwf.datastores", "multiurl"):
            logging.getLogger(name).addHandler(logging.NullHandler())
            logging.getLogger(name).propagate = False
        silent = dict.fromkeys(("info_callback", "warning_callback", "error_callback"), lambda *args, **kwargs: None)
        no_waiting = {"timeout": TIMEOUT, "retry_max": 1, "sleep_max": 1, "wait_until_complete": False}
        keys = {"quiet": True, "progress": False, "delete": False, **no_waiting, **silent}
        self.client = in_time(lambda: cdsapi.Client(self.url, key, **keys))  # it asks for the store's messages

    def _call(self, dataset: str, call: Callable[[], T]) -> T:
        """Return what a call of the client gives, with bounded retries. Its faults become FeccErrors."""

        def attempt() -> T:
            with connecting(self.url):
                try:
                    return in_time(call)
                except requests.HTTPError as error:
                    raise _refusal(error.response, dataset) from None
                except (FeccError, requests.RequestException):
                    raise
                except Exception as error:  # the client raises many kinds for a reply that it does not know
                    raise DownloadFailed(
                        f"The CDS gave an unknown reply ({type(error).__name__}). Check CDSAPI_URL."
                    ) from None

        return patiently(attempt)

    def _submit(self, dataset: str, request: dict[str, Any]) -> Any:
        """Put a request in the queue, and return its job."""

        def send() -> Any:
            try:
                return self.client.retrieve(dataset, request)
            except requests.ReadTimeout:  # sending it again could queue it twice
                raise DownloadFailed(
                    f"The CDS did not answer in time. Delete any job left at {SITE}/requests, then run again."
                ) from None

        try:
            return self._call(dataset, send)
        except Gone as gone:  # there is no job yet, so what is gone is the product
            raise Refused(gone) from None

    def _poll(self, dataset: str, job: Any) -> tuple[str, Any]:
        """Return the job's state, and its results once it has ended. A passing fault gives the state "not known"."""
        try:
            state = self._call(dataset, lambda: job.status)
            if state in ("dismissed", "deleted"):
                raise Gone("The CDS job was deleted. Run again.")
            if state == "accepted":
                return "accepted (queued)", None
            if state == "running":
                return state, None
            return state, self._call(dataset, job.get_results)
        except Passing as fault:
            return f"not known ({fault.reason})", None

    def _results(self, dataset: str, job: Any) -> Any:
        """Wait for a job to end, and return its results. Its state is shown meanwhile."""
        began = time.monotonic()
        pause = 0.5
        told_state, told_at = "", 0.0
        while True:
            state, results = self._poll(dataset, job)
            if results is not None:
                return results
            waited = time.monotonic() - began
            if waited > QUEUE_HOURS * 3600 * patience():
                raise DownloadFailed(f"The CDS job is still in the queue: {state}. Run again later to resume it.")
            if state != told_state or waited > told_at + _REMINDER:
                say(f"CDS job {job.request_id}: {state}, {waited / 60:.0f} min")
                told_state, told_at = state, waited
            time.sleep(pause * min(patience(), 1))
            pause = min(pause * 1.5, 30)

    def _resume(self, dataset: str, saved: Path, target: Path) -> bool:
        """Resume the saved job, and tell whether it gave its file. It is given up if it is gone or breaks again."""
        say("resuming the CDS job of an earlier run")
        earlier = SavedJob.read(saved)
        try:
            job = self._call(dataset, lambda: self.client.client.get_remote(earlier.id))
            self._call(dataset, lambda: job.status)  # with no network, this ends the wait before it begins
            self._transfer(self._results(dataset, job), saved, target)
        except Gone:
            return False
        except Passing as fault:
            if earlier.broke and isinstance(fault, Broken):
                return False
            raise
        return True

    def _transfer(self, results: Any, saved: Path, target: Path) -> None:
        """Download a finished job's file. If it does not arrive whole, note that in the saved job."""
        try:
            patiently(lambda: _save(results.location, results.content_length, target))
        except Unreachable:
            raise
        except Passing as fault:
            replace(SavedJob.read(saved), broke=True).write(saved)
            raise Broken(f"{fault} The finished job is kept.") from None

    def _run(self, dataset: str, request: dict[str, Any], saved: Path, target: Path) -> None:
        """Get the request's file from its saved job, or else from a new one."""
        if not (saved.exists() and self._resume(dataset, saved, target)):
            job = self._submit(dataset, request)
            SavedJob(job.request_id, _span_of(request), today().isoformat()).write(saved)
            self._transfer(self._results(dataset, job), saved, target)

    def retrieve(self, dataset: str, request: dict[str, Any], target: Path) -> date:
        """Get the request's reply, and return the day on which it was asked for.

        Its job is saved beside `target` until it is of no more use.
        """
        saved = saved_job(target.parent, dataset, request)
        for pause in (5, 15, 40, 0):
            try:
                self._run(dataset, request, saved, target)
                break
            except (Crowded, Refused, NotYet, Gone) as error:
                saved.unlink(missing_ok=True)
                if isinstance(error, NoSuchData) and _ends(_span_of(request))[0] >= today() - _RECENT:
                    raise NotYet("the CDS has none of it") from None
                if not pause or not isinstance(error, Crowded):
                    raise
                say(f"the CDS queue is full; trying again in {pause} s")
                time.sleep(pause * patience())
        submitted = SavedJob.read(saved).submitted
        saved.unlink()
        return date.fromisoformat(submitted) if submitted else today()


def saved_job(folder: Path, dataset: str, request: dict[str, Any]) -> Path:
    """Return the path at which this request's job is saved."""
    return folder / f"{digest(json.dumps([dataset, request]))}.job"


def _copy(url: str, out: BinaryIO) -> None:
    with connecting(url), requests.get(url, stream=True, timeout=TIMEOUT) as response:
        raise_if_passing(response)
        if response.status_code != 200:
            raise Gone(f"The CDS no longer has the result (status {response.status_code}). Run again.")
        for chunk in response.iter_content(2**20):
            out.write(chunk)


def _save(url: str, size: int, file: Path) -> None:
    """Download a file, and raise Passing unless it has the expected size."""
    with file.open("wb") as out:
        in_time(lambda: _copy(url, out))
    if file.stat().st_size != size:
        raise Passing(f"The download was cut off at {file.stat().st_size:,} of {size:,} bytes. Run again later.")
