"""`fecc init`"""

import json
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path
from urllib.parse import urlsplit

from fecc.bundled import DEMO_CONFIG, EXAMPLES
from fecc.errors import FeccError, listing

_WORKFLOW = Path(".github/workflows/reports.yml")


def examples() -> dict[str, Path]:
    return {"demo": DEMO_CONFIG} | {path.stem: path for path in sorted(EXAMPLES.glob("*.yaml"))}


def _write_new(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise FeccError(f"{path} already exists, and was left as it is. Move it, or use another folder.") from None


def _installed_from() -> str:
    """The repository and commit that pip installed fecc from, less any password; nothing for another source."""
    try:
        origin = json.loads(distribution("fecc").read_text("direct_url.json") or "{}")
        url, commit = urlsplit(origin["url"]), origin["vcs_info"]["commit_id"]
    except (KeyError, ValueError, PackageNotFoundError):
        return ""
    return f"git+https://{url.netloc.rpartition('@')[2]}{url.path}@{commit}" if url.scheme == "https" else ""


def _write_workflow() -> None:
    source = _installed_from()
    text = (
        (EXAMPLES / "ci" / "reports.yml")
        .read_text("utf-8")
        .replace('FECC_SOURCE: ""', f"FECC_SOURCE: {json.dumps(source)}")
    )
    _write_new(_WORKFLOW, text.encode())
    print(f"Wrote {_WORKFLOW}. It publishes the reports, and the curves only if you set PUBLISH_CURVES there.")
    if not source:
        print("Set FECC_SOURCE in it, so that it can install fecc.")


def init(example: str, ci: bool = False) -> None:
    """With `ci`, a config that is there already is the one to run."""
    if example not in examples():
        raise FeccError(f"There is no example {example!r}. Choose one of {listing(examples())}.")
    if ci:
        _write_workflow()
    if not (ci and Path("config.yaml").exists()):
        _write_new(Path("config.yaml"), examples()[example].read_bytes())
        print("Wrote config.yaml. Edit it, then run `fecc run`.")
