"""What happens once, before a run's jobs: the check of the disk, and compiling."""

import os
import re
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest
from samples import ROOT

from fecc.config.model import Config
from fecc.errors import FeccError
from fecc.scheduling.disk import check_disk
from fecc.scheduling.startup import compile_kernels
from fecc.study.plan import are_small, plans_of

RULES = {"curves", "margins", "tile", "correlation", "pair_table"}
WIDE = {"north": 45, "west": -110, "south": 32.75, "east": -85.25}  # 5,000 cells


def planned(region=WIDE, **keys):
    study = {"kind": "temperature", "source": "era5", "start": "2010-01-01", "end": "2010-12-31", "region": region}
    return plans_of(Config(studies={"wide": study | keys}), "config.yaml", False)["wide"]


def test_a_large_study_says_its_size_and_each_cure_works(here, monkeypatch, capsys):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=4.5e9))
    with pytest.raises(FeccError, match=r"needs about 6.8 GB.* 4.5 GB.*`pair_table: false`.*`pairs: reference`"):
        check_disk({"wide": (planned(), RULES)}, [])
    assert "up to 12,497,500 pairs" in capsys.readouterr().err
    check_disk({"wide": (planned(pair_table=False), RULES - {"pair_table"})}, [])
    check_disk({"wide": (planned(pairs="reference"), RULES)}, [])
    check_disk({"wide": (planned(check_disk=False), RULES)}, [])
    assert "up to 4,999 pairs" in capsys.readouterr().err
    check_disk({"wide": (planned(), {"report_page"})}, [])
    assert capsys.readouterr().err == ""


def test_one_against_all_has_a_higher_limit(here):
    vast = WIDE | {"south": -10}
    with pytest.raises(FeccError, match="limit of 20,000. Narrow it, or set `pairs: reference`"):
        planned(vast)
    assert (planned(vast, pairs="reference").pair_count, planned(vast, pairs="reference").tiles) == (22_099, [])


def test_a_long_record_has_many_blocks_but_few_tiles(here):
    continent = planned(WIDE | {"south": 12.75}, end="2019-12-31")
    assert (len(continent.roster.series), continent.blocks, len(continent.tiles)) == (13_000, 52, 91)
    assert len(planned(block_size=250).tiles) == 20 * 21 // 2


def test_compiling_is_announced_once(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(subprocess, "run", lambda *args, **keys: SimpleNamespace(returncode=0))
    compile_kernels()
    compile_kernels()
    assert capsys.readouterr().err.count("compiling") == 1


def test_the_warm_up_calls_every_kernel_as_a_study_does():
    code = """
import runpy, numpy as np, fecc
from fecc.stats.kernels import products, selectors, spells
from fecc.stats.pairs.estimates import study_estimator
from fecc.stats.inputs.checks import as_curves
from fecc.stats.pairs.tiles import estimate_tile
modules = products, selectors, spells
count = lambda: sum(len(getattr(f, "signatures", ())) for module in modules for f in vars(module).values())
runpy.run_module("fecc.stats.warm_up", run_name="__main__")
before, curves = count(), as_curves(np.random.default_rng(0).standard_t(3, (6, 90, 5)))
keys = {"bootstrap": 5, "seed": 0, "k": "clauset", "shape_only": True}
estimate_tile(curves, range(3), range(3, 6), study_estimator(curves, 2, keys))
print(before > 5, count() - before)
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "True 0\n"


@pytest.mark.parametrize("home_is_writable", [True, False])
def test_a_read_only_install(home_is_writable, tmp_path):
    """Files stand where the folders would be made, which stops root too."""
    shutil.copytree(ROOT / "fecc", tmp_path / "fecc", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "fecc/stats/kernels/__pycache__").touch()
    (tmp_path / "cache").mkdir() if home_is_writable else (tmp_path / "cache").touch()
    variables = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    code = "import fecc, numpy as np; print(fecc.__file__, float(fecc.hill_path(np.exp(np.arange(30.0))).hill[0]))"
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=tmp_path,
        env=variables | {"XDG_CACHE_HOME": str(tmp_path / "cache")},
        capture_output=True,
        text=True,
    )
    assert done.stdout == f"{tmp_path}/fecc/__init__.py 1.0\n"
    assert bool(list(tmp_path.glob("cache/**/*.nbi"))) == home_is_writable


@pytest.mark.parametrize(
    ("free", "advice"), [(1e9, "Free some space, or set `pairs: reference`. "), (1e8, "Free some space. ")]
)
def test_no_cure_is_advised_that_would_not_suffice(free, advice, here, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=free))
    with pytest.raises(FeccError, match=re.escape(advice)):
        check_disk({"wide": (planned(), RULES)}, [])


def test_a_table_too_long_for_a_spreadsheet_says_its_cost_and_its_key(here, capsys):
    check_disk({"wide": (planned(check_disk=False), RULES)}, [])
    assert re.search("up to 12,497,500 rows.*about 3.8 GB. `pair_table: false`", capsys.readouterr().err)
    check_disk({"wide": (planned(check_disk=False, pair_table=False), RULES - {"pair_table"})}, [])
    check_disk({"wide": (planned(WIDE | {"south": 41.75}, check_disk=False), RULES)}, [])  # 979,300 pairs
    printed = capsys.readouterr().err
    assert ("979,300 pairs" in printed, "rows" in printed) == (True, False)


def test_only_few_and_short_series_count_as_small(here):
    hundred = {"north": 45, "west": -110, "south": 42.75, "east": -107.75}
    assert are_small([planned(hundred)])
    assert not are_small([planned(hundred), planned(hundred)])
    assert not are_small([planned(hundred, start="1980-01-01")])
