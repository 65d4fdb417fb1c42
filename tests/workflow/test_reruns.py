"""After any run of edits to keys and files, a rerun leaves the results of a fresh run. FECC_EDITS sets how many."""

import os
import random
import shutil

import pandas as pd
import pytest
from samples import weather, write_config
from warm_snakemake import workflow

import fecc

EDITS = int(os.environ.get("FECC_EDITS", "3"))
NAMES = ["A", "B", "C", "D", "E", "F"]
CHOICES = {
    "locations": [NAMES, NAMES[:5], NAMES[:3], NAMES[::-1]],
    "start": [None, "2021-07-10"],
    "center": ["mean", "seasonal"],
    "extremes": ["both", "high"],
    "k": ["mindist", 5],
    "days": ["shared", "pairwise"],
    "groups": [0.7, 0.2, False],
    "events": [True, False],
    "scenarios": [None, {"s": {"given": "A"}}, {"s": {"given": "B", "weights": "sum"}}],
    "seasons": [True, False],
    "pair_table": [True, False],
    "block_size": [None, None, 3],
    "reference": [None, "B"],
    "figures": ["none", "none", "none", "main"],
    "periods": [None, {"early": {"end": "2021-08-04"}, "late": {"start": "2021-08-05"}}],
}


def write_data(rng, name):
    """Other values in a file of the same size, whose date may be older than before."""
    path = f"in/{name}.csv"
    values = weather(days=70, seed=rng.randrange(1000)) + 100
    pd.DataFrame({"value": values}).to_csv(path, index_label="time", float_format="%07.2f")
    if rng.random() < 0.7:
        os.utime(path, (age := rng.randrange(10**9), age))


def results_in(folder):
    files = (path for path in folder.rglob("[!.]*.*") if path.suffix not in (".log", ".pdf"))
    return {path.relative_to(folder): path.read_bytes() for path in files}


@pytest.mark.parametrize("seed", range(1 + EDITS // 20))
def test_a_rerun_equals_a_fresh_run(seed, here):
    rng, study = random.Random(seed), {key: values[0] for key, values in CHOICES.items()}
    fixed = {"kind": "series", "files": "in/{name}.csv", "timezone": "UTC", "bootstrap": 0}
    os.mkdir("in")
    for name in NAMES:
        write_data(rng, name)
    for _ in range(1 + min(EDITS, 20)):
        write_config(here, s=fixed | {key: value for key, value in study.items() if value is not None})
        triggers = rng.choice([[], ["--rerun-triggers", "mtime"]])
        workflow(here, *triggers)
        shutil.rmtree("fresh", ignore_errors=True)
        fecc.run_study("config.yaml").save("fresh")
        rerun, fresh = results_in(here / "results/s"), results_in(here / "fresh")
        assert [path for path in rerun | fresh if rerun.get(path) != fresh.get(path)] == [], study
        for key in rng.sample([*CHOICES, "a file", "a file"], rng.randint(1, 2)):
            if key == "a file":
                write_data(rng, rng.choice(study["locations"]))
            else:
                study[key] = rng.choice([value for value in CHOICES[key] if value != study[key]])
