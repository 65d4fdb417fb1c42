"""Where the workflow and the examples lie: in the checkout, or in the copy that the wheel carries."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "bundle" if (PACKAGE / "bundle" / "Snakefile").exists() else PACKAGE.parent
SNAKEFILE = ROOT / "Snakefile"
DEMO_CONFIG = ROOT / "config.yaml"
EXAMPLES = ROOT / "examples"
SCRIPTS = ROOT / "workflow" / "scripts"
PROFILES = ROOT / "workflow" / "profiles"
VERSION_FILE = PACKAGE / "version.txt"  # the build writes it


def is_source(path: Path) -> bool:
    """Tell whether a path is a file of fecc's own. The version's file is none, so a new version alone reruns no job."""
    is_left_by_a_tool = path.name.startswith(".") or path.name.endswith("~")
    return path.is_file() and path.name != VERSION_FILE.name and not is_left_by_a_tool


def source_files(folder: Path) -> list[Path]:
    """Return the code, the templates and the data in a folder of fecc and below it, in a fixed order."""
    files = []
    for path in sorted(folder.iterdir()):
        if is_source(path):
            files.append(path)
        elif path.is_dir() and path.name not in ("__pycache__", "bundle") and not path.name.startswith("."):
            files += source_files(path)
    return files
