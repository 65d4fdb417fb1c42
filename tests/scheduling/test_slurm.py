"""The choice of Slurm's status command, against stand-ins for `sacct` and `scontrol`."""

import os
from types import SimpleNamespace

import pytest

from fecc.errors import CannotRun
from fecc.scheduling.slurm import choose_status_command

pytest.importorskip("snakemake_executor_plugin_slurm")


@pytest.fixture
def chosen(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    def choose(sacct_status, min_job_age, first_poll=10):
        scontrol = "exit 1" if min_job_age is None else f"echo 'MinJobAge               = {min_job_age} sec'"
        for name, body in {"sacct": f"exit {sacct_status}", "scontrol": scontrol}.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
            (tmp_path / name).chmod(0o755)
        settings = SimpleNamespace(status_command="sacct", init_seconds_before_status_checks=first_poll)
        choose_status_command(settings)
        return settings.status_command

    return choose


def test_squeue_is_chosen_only_without_accounting(chosen, capsys):
    assert (chosen(0, 2), capsys.readouterr().err) == ("sacct", "")
    assert chosen(1, 300) == "squeue"
    assert "followed with `squeue`" in capsys.readouterr().err


@pytest.mark.parametrize(("age", "first_poll", "needed"), [(0, 10, 200), (120, 10, 200), (300, 120, 360)])
def test_a_queue_that_forgets_too_soon_stops_the_run_and_the_advice_works(age, first_poll, needed, chosen):
    with pytest.raises(CannotRun, match=f"at least {needed} seconds, but it is {age}"):
        chosen(1, age, first_poll)
    assert chosen(1, needed, first_poll) == "squeue"


def test_a_slurm_that_is_down_stops_the_run(chosen):
    with pytest.raises(CannotRun, match="does not answer"):
        chosen(1, None)
