"""`fecc init`"""

from pathlib import Path

from fecc.bundled import DEMO_CONFIG, EXAMPLES
from fecc.errors import FeccError, listing


def examples() -> dict[str, Path]:
    return {"demo": DEMO_CONFIG} | {path.stem: path for path in sorted(EXAMPLES.glob("*.yaml"))}


def init(example: str) -> None:
    if example not in examples():
        raise FeccError(f"There is no example {example!r}. Choose one of {listing(examples())}.")
    try:
        with open("config.yaml", "xb") as config:
            config.write(examples()[example].read_bytes())
    except FileExistsError:
        raise FeccError("config.yaml already exists, and was left as it is. Move it, or use another folder.") from None
    print("Wrote config.yaml. Edit it, then run `fecc run`.")
