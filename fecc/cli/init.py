"""`fecc init`: write a config to start from, and a GitHub workflow if one is asked for."""

import json
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path
from urllib.parse import urlsplit

from fecc.bundled import DEMO_CONFIG, EXAMPLES
from fecc.errors import BadKey, CannotRun, listing

_WORKFLOW = Path(".github/workflows/reports.yml")
_GITIGNORE = Path(".gitignore")
# Not all of data/, since CI needs the user's own files.
_IGNORED = (
    "/data/era5/",
    "/data/open-meteo/",
    "/data/alpaca/",
    "/data/demo/",
    "/results/",
    ".snakemake/",
    ".venv/",
    ".cdsapirc",
    ".env",
)


def examples() -> dict[str, Path]:
    """Return the path of each example config, by its name."""
    return {"demo": DEMO_CONFIG} | {path.stem: path for path in sorted(EXAMPLES.glob("*.yaml"))}


def _write_new(path: Path, content: bytes) -> None:
    """Write a file, or raise FeccError if it exists."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise CannotRun(f"{path} already exists, and was left as it is. Move it, or use another folder.") from None


def _installed_from() -> str:
    """Return the repository and commit that pip installed fecc from, less any password; or nothing if there is none."""
    try:
        origin = json.loads(distribution("fecc").read_text("direct_url.json") or "{}")
        url = urlsplit(origin["url"])
        commit = origin["vcs_info"]["commit_id"]
    except (KeyError, ValueError, PackageNotFoundError):
        return ""
    if url.scheme != "https":
        return ""
    host = url.netloc.rpartition("@")[2]
    return f"git+https://{host}{url.path}@{commit}"


def _ignore_downloads() -> None:
    """Add to .gitignore what it lacks, and keep all that it has."""
    before = _GITIGNORE.read_bytes() if _GITIGNORE.exists() else b""
    lacking = [pattern for pattern in _IGNORED if pattern.encode() not in before.splitlines()]
    if lacking:
        lines = [""] if before else []
        lines += [
            "# Downloads, results and keys of fecc. A provider's terms may forbid sharing its data.",
            *lacking,
            "",
        ]
        with _GITIGNORE.open("ab") as file:
            file.write("\n".join(lines).encode())
        print(f"Added the downloads and the results to {_GITIGNORE}, so that they are not committed.")


def _write_workflow() -> None:
    """Write the GitHub workflow that publishes the reports."""
    source = _installed_from()
    template = (EXAMPLES / "ci" / "reports.yml").read_text("utf-8")
    text = template.replace('FECC_SOURCE: ""', f"FECC_SOURCE: {json.dumps(source)}")
    _write_new(_WORKFLOW, text.encode())
    print(f"Wrote {_WORKFLOW}. It publishes the reports, and the curves only if you set PUBLISH_CURVES there.")
    print("A GitHub Pages site is public, even if its repository is private.")
    if not source:
        print("Set FECC_SOURCE in it, so that it can install fecc.")


def init(example: str, ci: bool = False) -> None:
    """Write an example as config.yaml. With `ci`, also write the GitHub workflow, and keep a config that is there."""
    if example not in examples():
        raise BadKey(f"There is no example {example!r}. Choose one of {listing(examples())}.")
    if ci:
        _write_workflow()
        _ignore_downloads()
    if not (ci and Path("config.yaml").exists()):
        _write_new(Path("config.yaml"), examples()[example].read_bytes())
        print("Wrote config.yaml. Edit it, then run `fecc run`.")
