"""HTTP with bounded retries and waits, which shows no key in a message."""

import math
import os
import re
import ssl
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import TypeVar
from urllib.parse import urlsplit

import requests
from tenacity import RetryCallState, Retrying, retry_if_exception_type
from urllib3.exceptions import ProtocolError, ReadTimeoutError
from urllib3.util import ssl_match_hostname

from fecc.errors import BadKey, DownloadFailed, FeccError
from fecc.messages import say

_known: set[str] = set()
TIMEOUT = (6, 180)  # seconds to connect, and between bytes
_MOST_WAITING = 100  # seconds between the tries of one request
_LONGEST_REASON = 400
_TIME_IS_OVER = "The time that FECC_DOWNLOAD_MINUTES allows is over. Run again to resume."
_BEGAN = "FECC_DOWNLOADS_BEGAN"
T = TypeVar("T")


def secret(value: str, name: str) -> str:
    """Return a key without spaces or quotes around it, and remember it so that messages can hide it."""
    value = value.strip().strip("\"'")
    _known.add(value)
    if not (value.isascii() and value.isprintable()):
        raise BadKey(f"{name} holds a character that no key has. Copy it again.")
    return value


def without_secrets(text: str) -> str:
    """Return the text with *** in place of every remembered key."""
    for value in sorted(_known, key=len, reverse=True):
        if len(value) > 3:
            text = text.replace(value, "***")
    return text


class Passing(DownloadFailed):
    """A fault that may pass, and says nothing about the request. It is tried so many times, however long each takes."""

    attempts, reason = 4, "the service had a fault"
    asked_wait = 0.0


class Lasting(DownloadFailed):
    """A fault that only the user can cure, such as a refused key. It fails a run even if the cache could serve."""


class Unreachable(Passing):
    """No connection to the service could be made."""

    attempts, reason = 3, "no connection"


class Silent(Passing):
    """The service did not answer in time."""

    attempts, reason = 3, "no answer in time"


class Limited(Passing):
    """The service's rate limit is reached."""

    attempts, reason = 6, "rate limit reached"


def checked_key(text: str, name: str) -> str:
    """Return a key as `secret` does, but raise Lasting if it is malformed."""
    try:
        return secret(text, name)
    except FeccError as error:
        raise Lasting(error) from None


def missing_key(message: str, *variables: str) -> FeccError:
    """Return the error for no key. With no variable set, a copied cache may serve. An empty one is a lost CI secret."""
    if any(name in os.environ for name in variables):
        return Lasting(message)
    return DownloadFailed(message)


def patience() -> float:
    """Return FECC_PATIENCE, which multiplies every wait between requests, and the longest wait in a queue."""
    try:
        if 0 <= (factor := float(os.environ.get("FECC_PATIENCE") or 1)) < 1e6:
            return factor
    except ValueError:
        pass
    raise Lasting("FECC_PATIENCE must be a number from 0, such as 2.")


def start_deadline() -> float:
    """Return the time at which downloads must end, which FECC_DOWNLOAD_MINUTES sets. The first call starts the count.

    The jobs of a run inherit the start through the environment.
    """
    if not (minutes := os.environ.get("FECC_DOWNLOAD_MINUTES", "").strip()):
        return math.inf
    if not re.fullmatch(r"\d+\.?\d*", minutes):
        raise Lasting("FECC_DOWNLOAD_MINUTES must be a number from 0, such as 270.")
    return float(os.environ.setdefault(_BEGAN, repr(time.time()))) + 60 * float(minutes)


@contextmanager
def own_deadline() -> Iterator[None]:
    """Count the time for downloads anew, for one call of the library."""
    os.environ.pop(_BEGAN, None)
    try:
        yield
    finally:
        os.environ.pop(_BEGAN, None)


def check_deadline() -> None:
    """Raise an error if the run's time for downloads is over."""
    if time.time() >= start_deadline():
        raise DownloadFailed(_TIME_IS_OVER)


def in_time(exchange: Callable[[], T]) -> T:
    """Return what an exchange with a service gives, unless the run's time for downloads ends first.

    A timeout only limits the pause between two bytes. So the exchange runs in a thread, which is then left behind.
    """
    if (deadline := start_deadline()) == math.inf:
        return exchange()
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(exchange())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    if not wait([outcome], min(max(deadline - time.time(), 0), threading.TIMEOUT_MAX)).done:
        raise DownloadFailed(_TIME_IS_OVER)
    return outcome.result()


def patiently(call: Callable[[], T]) -> T:
    """Return what the call gives. After a fault that may pass, wait and try again a few times."""

    def fault(state: RetryCallState) -> Passing:
        return state.outcome.exception()  # type: ignore[union-attr, return-value]

    def enough(state: RetryCallState) -> bool:
        waited_long = state.idle_for > _MOST_WAITING * max(patience(), 1)
        return waited_long or state.attempt_number >= fault(state).attempts

    return Retrying(
        retry=retry_if_exception_type(Passing),
        stop=enough,
        wait=lambda state: min(fault(state).asked_wait or 2**state.attempt_number, 60) * patience(),
        before_sleep=lambda state: say(f"{fault(state).reason}; trying again in {state.upcoming_sleep:.0f} s"),
        before=lambda state: check_deadline(),
        reraise=True,
    )(call)


def address(variable: str, default: str, route: str) -> str:
    """Return the URL of a route at the address in an environment variable, or else at the default.

    The address may already end in the route, or in the start of it.
    """
    parts = urlsplit(os.environ.get(variable, "").strip() or default)
    if parts.scheme not in ("http", "https") or not parts.netloc:
        raise Lasting(f"{variable} must start with http:// or https://.")
    path = parts.path.rstrip("/")
    held = max(n for n in range(len(route) + 1) if path.endswith(route[:n]) and route[n : n + 1] in ("", "/"))
    return parts._replace(path=path + route[held:]).geturl()


def _causes(error: BaseException) -> Iterator[BaseException]:
    """Yield the error and all that it wraps."""
    yield error
    inner = [*error.args, getattr(error, "reason", None), error.__cause__ or error.__context__]
    distinct = {id(cause): cause for cause in inner if isinstance(cause, BaseException)}
    for cause in distinct.values():
        yield from _causes(cause)


def _network_fault(error: requests.RequestException, host: str) -> FeccError:
    """Return the error that tells the user what a fault of the network was."""

    def caused_by(*kinds: type[BaseException]) -> bool:
        return any(isinstance(cause, kinds) for cause in _causes(error))

    if caused_by(ssl.SSLCertVerificationError, ssl_match_hostname.CertificateError):
        return DownloadFailed(f"The certificate of {host} is not trusted. Check the address and any proxy.")
    if caused_by(requests.ReadTimeout, ReadTimeoutError):
        return Silent(f"{host} did not answer within {TIMEOUT[1]:g} s. Run again later.")
    if caused_by(
        requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError, requests.JSONDecodeError
    ):
        return Passing(f"The reply from {host} was cut off or damaged. Run again later.")
    if caused_by(requests.exceptions.SSLError, ProtocolError):
        return Passing(f"The connection to {host} was dropped. Run again later.")
    if caused_by(requests.ConnectionError, requests.Timeout):
        return Unreachable(f"Cannot connect to {host}. Check the network and any proxy, then run again.")
    return DownloadFailed(f"The request to {host} failed ({type(error).__name__}). Check the address.")


@contextmanager
def connecting(url: str) -> Iterator[None]:
    """Turn faults of the network into FeccErrors. The library's text stays out, since it may quote a key."""
    try:
        yield
    except requests.RequestException as error:
        raise _network_fault(error, urlsplit(url).netloc.rpartition("@")[2]) from None


def _shortened(text: str) -> str:
    """Return a service's text on one line, without keys.

    A long one loses its middle, since a failed job's report has the request first and the cause last.
    """
    text = " ".join(without_secrets(text).rpartition("Full error message")[2].lstrip(": ").split()).rstrip(".")
    return text if len(text) <= _LONGEST_REASON else f"{text[:100]} … {text[100 - _LONGEST_REASON :]}"


def reason_in(response: requests.Response) -> str:
    """Return what a service says about its refusal, or else the status code."""
    try:
        body = response.json()
        text = ". ".join(
            _shortened(str(body[key])) for key in ("title", "detail", "traceback", "reason", "message") if body.get(key)
        )
    except (ValueError, AttributeError):
        text = ""
    return text or f"status {response.status_code}"


def raise_if_passing(response: requests.Response) -> None:
    """Raise Passing if the response tells of a rate limit, a timeout or a fault of the service."""
    if response.status_code == 429:
        limited = Limited(f"The rate limit is reached ({reason_in(response)}). Wait a few minutes, then run again.")
        after, reset = (response.headers.get(name, "") for name in ("Retry-After", "X-RateLimit-Reset"))
        if after.isdecimal():
            limited.asked_wait = max(1, int(after))
        elif reset.isdecimal():
            limited.asked_wait = max(1, int(reset) - time.time())
        raise limited
    if response.status_code >= 500 or response.status_code == 408:
        raise Passing(f"The service is unavailable ({reason_in(response)}). Run again later.")
