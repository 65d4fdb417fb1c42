"""Plans of studies whose input files a rule has yet to make."""

import random
from pathlib import Path

import pytest

from fecc.config.model import Config
from fecc.errors import FeccError
from fecc.scheduling.sources import sources_of, stamps_of
from fecc.study.plan import plans_of

TICKERS = ["AAA", "BBB", "CCC"]


def plan_of(files, tickers=TICKERS, is_module=True):
    config = Config(studies={"s": {"kind": "prices", "files": files, "tickers": tickers}})
    return plans_of(config, "config", False, is_module)["s"]


def write(path):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text("time,close\n")


@pytest.mark.parametrize("seed", range(30))
def test_making_the_files_changes_nothing_that_would_rerun_the_study(seed, here):
    rng = random.Random(seed)
    made_by_pattern = {
        "./made/all.csv": ["made/all.csv"],
        "made/{name}.csv": [f"made/{name}.csv" for name in TICKERS],
        "folder/": ["folder"],
    }
    given = ["own/old.csv", "own/part-1.csv", "own/part-2.csv"]
    for path in given:
        write(path)
    awaited = rng.sample(list(made_by_pattern), rng.randint(1, 3))
    patterns = rng.sample([*awaited, "own/old.csv", "own/part-*.csv"], len(awaited) + 2)
    files = rng.choice([patterns, dict.fromkeys(TICKERS, patterns)])
    made = {path for pattern in awaited for path in made_by_pattern[pattern]}

    def watched(plan):
        is_made = made.__contains__
        given, made_files = sources_of(plan, is_made)
        return set(made_files), sorted(given), stamps_of(plan, is_made)

    before = watched(plan_of(files))
    for path in made:
        write("folder/inside.csv" if path == "folder" else path)
    assert before == watched(plan_of(files))
    assert before[:2] == (made, given)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"files": "made.csv", "tickers": "all"}, "list the study's `locations` or `tickers`"),
        ({"files": "made/*.csv"}, r"write its path without \\*"),
        ({"files": {"AAA": "a.csv"}}, "no entry for BBB"),
        ({"files": "made.csv", "is_module": False}, "starts at the working folder.$"),
    ],
)
def test_a_missing_file_that_cannot_be_awaited_is_an_error(keys, cause, here):
    with pytest.raises(FeccError, match=cause):
        plan_of(**keys)
