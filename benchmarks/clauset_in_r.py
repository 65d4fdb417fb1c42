"""Time the clauset selector beside R's poweRlaw. Needs Rscript and Debian's r-cran-powerlaw."""

import shutil
import subprocess
import sys
import timeit
from functools import partial

import numpy as np

import fecc

_FIT = """
x <- scan("stdin", quiet = TRUE)
time <- system.time(fit <- poweRlaw::estimate_xmin(poweRlaw::conpl$new(x), xmax = Inf))
time <- system.time(fit <- poweRlaw::estimate_xmin(poweRlaw::conpl$new(x), xmax = Inf))
cat(time[["elapsed"]], fit$ntail, sprintf("%.15g", fit$pars - 1))
"""  # the first fit loads the package


def compare(n: int) -> str:
    values = np.abs(np.random.default_rng(n).standard_t(3, n))
    sample = "\n".join(map(repr, values.tolist()))
    reply = subprocess.run(["Rscript", "-e", _FIT], input=sample, capture_output=True, text=True, check=True)
    slow, k, alpha = map(float, reply.stdout.split())
    fit = fecc.tail_index(values, k="clauset")
    fast = timeit.timeit(partial(fecc.tail_index, values, k="clauset"), number=200) / 200
    same, gap = "yes" if fit.k == k else "NO", abs(fit.alpha - alpha)
    return f"| {n:,} | {slow * 1e3:,.0f} ms | {fast * 1e3:.2f} ms | {slow / fast:,.0f} | {same} | {gap:.0e} |"


if __name__ == "__main__":
    if not shutil.which("Rscript"):
        sys.exit("Rscript is not installed.")
    print("| values | poweRlaw | fecc | ratio | same k | gap in alpha |")
    for size in (365, 3650):
        print(compare(size), flush=True)
