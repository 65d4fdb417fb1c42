"""HTTP with bounded retries and waits."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar
from urllib.parse import urlsplit

import requests
from tenacity import RetryCallState, Retrying, retry_if_exception_type

from fecc.download.secrets import without_secrets
from fecc.errors import FeccError
from fecc.messages import say

TIMEOUT = (6, 60)  # seconds to connect, and between bytes
T = TypeVar("T")


class Passing(FeccError):
    """A fault that may pass. It is retried up to `attempts` times, within `budget` seconds."""

    attempts, budget, reason = 4, 150, "the service had a fault"
    asked_wait = 0.0


class Unreachable(Passing):
    attempts, budget, reason = 3, 20, "no connection"


class Limited(Passing):
    attempts, budget, reason = 6, 100, "rate limit reached"


def patience() -> float:
    """FECC_PATIENCE multiplies every wait between requests, and the longest wait in a queue."""
    try:
        if 0 <= (factor := float(os.environ.get("FECC_PATIENCE") or 1)) < 1e6:
            return factor
    except ValueError:
        pass
    raise FeccError("FECC_PATIENCE must be a number from 0, such as 2.")


def patiently(call: Callable[[], T]) -> T:
    def fault(state: RetryCallState) -> Passing:
        return state.outcome.exception()  # type: ignore[union-attr, return-value]

    def enough(state: RetryCallState) -> bool:
        late = (state.seconds_since_start or 0) > fault(state).budget * max(patience(), 1)
        return late or state.attempt_number >= fault(state).attempts

    return Retrying(
        retry=retry_if_exception_type(Passing),
        stop=enough,
        wait=lambda state: min(fault(state).asked_wait or 2**state.attempt_number, 60) * patience(),
        before_sleep=lambda state: say(f"{fault(state).reason}; trying again in {state.upcoming_sleep:.0f} s"),
        reraise=True,
    )(call)


def address(variable: str, default: str, route: str) -> str:
    """The route at the service's address. An override may hold the route, or the start of it, already."""
    parts = urlsplit(os.environ.get(variable, "").strip() or default)
    if parts.scheme not in ("http", "https") or not parts.netloc:
        raise FeccError(f"{variable} must start with http:// or https://.")
    path = parts.path.rstrip("/")
    held = max(n for n in range(len(route) + 1) if path.endswith(route[:n]) and route[n : n + 1] in ("", "/"))
    return parts._replace(path=path + route[held:]).geturl()


@contextmanager
def connecting(url: str) -> Iterator[None]:
    """Name the faults of the network. The library's own text stays out, since it may quote a key."""
    host = urlsplit(url).netloc.rpartition("@")[2]
    try:
        yield
    except requests.exceptions.SSLError:
        raise FeccError(f"The certificate of {host} is not trusted. Check the address and any proxy.") from None
    except (
        requests.exceptions.ChunkedEncodingError,
        requests.exceptions.ContentDecodingError,
        requests.JSONDecodeError,
    ):
        raise Passing(f"The reply from {host} was cut off or damaged. Run again later.") from None
    except (requests.ConnectionError, requests.Timeout):
        raise Unreachable(f"Cannot connect to {host}. Check the network and any proxy, then run again.") from None
    except requests.RequestException as error:
        raise FeccError(f"The request to {host} failed ({type(error).__name__}). Check the address.") from None


def reason_in(response: requests.Response) -> str:
    """What a service says about its refusal."""
    try:
        body = response.json()
        text = ". ".join(
            str(body[key]).rstrip(".") for key in ("title", "detail", "traceback", "reason", "message") if body.get(key)
        )
    except (ValueError, AttributeError):
        text = ""
    return " ".join(without_secrets(text).split())[:400] or f"status {response.status_code}"


def raise_if_passing(response: requests.Response) -> None:
    if response.status_code == 429:
        limited = Limited(f"The rate limit is reached ({reason_in(response)}). Wait a few minutes, then run again.")
        after, reset = (response.headers.get(name, "") for name in ("Retry-After", "X-RateLimit-Reset"))
        if after.isdecimal() or reset.isdecimal():
            limited.asked_wait = max(1, int(after) if after.isdecimal() else int(reset) - time.time())
        raise limited
    if response.status_code >= 500 or response.status_code == 408:
        raise Passing(f"The service is unavailable ({reason_in(response)}). Run again later.")
