"""Numbers in a page, at a byte each."""

import base64

import numpy as np


def packed(values: np.ndarray, scale: float = 1.0) -> str:
    """Return values as base64 text, each a signed byte that counts hundredths of `scale`. NaN is -128."""
    steps = np.nan_to_num(np.round(values / scale * 100).clip(-127, 127), nan=-128)
    return base64.b64encode(steps.astype(np.int8).tobytes()).decode()
