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
