"""The address and key of the Copernicus Climate Data Store (CDS), found as cdsapi finds them."""

import os
from pathlib import Path

from fecc.download.services.web import Lasting, checked_key, missing_key
from fecc.read.files.encodings import as_utf8

SITE = "https://cds.climate.copernicus.eu"
KEY_CURE = f"Copy your personal access token from {SITE}/profile into CDSAPI_KEY, or into ~/.cdsapirc as `key: ...`"


def account() -> tuple[str, str]:
    """Return the address of the CDS and the user's key.

    Unlike in cdsapi, the address has a default, and an empty variable counts as unset, since that is what an unset
    secret in CI gives.
    """
    file = Path(os.environ.get("CDSAPI_RC") or "~/.cdsapirc").expanduser()
    lines = as_utf8(file.read_bytes()).decode().splitlines() if file.is_file() else []
    saved = {name.strip(): value for name, _, value in (line.partition(":") for line in lines)}
    url, key = (os.environ.get(f"CDSAPI_{name.upper()}", "").strip() or saved.get(name, "") for name in ("url", "key"))
    url = url.strip().rstrip("/") or f"{SITE}/api"
    key = checked_key(key, "The CDS key")
    if not key:
        raise missing_key(
            f"No CDS key was found. {KEY_CURE}. Or set `source: open-meteo`, which gives ERA5 with no key.",
            "CDSAPI_KEY",
        )
    if ":" in key:
        raise Lasting(f"The CDS key has the old form UID:KEY, whose system closed in 2024. {KEY_CURE}.")
    if url.endswith("/api/v2"):
        raise Lasting(f"The CDS address is the old one, ending in /api/v2. Set CDSAPI_URL or `url:` to {SITE}/api.")
    return url, key
