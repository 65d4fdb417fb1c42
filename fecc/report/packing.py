"""Numbers in a page, at a byte each."""

import base64

import numpy as np


def packed(values: np.ndarray, scale: float = 1.0) -> str:
    """Hundredths of `scale` as signed bytes, which is finer than a chart shows; -128 is NaN."""
    steps = np.nan_to_num(np.round(values / scale * 100).clip(-127, 127), nan=-128)
    return base64.b64encode(steps.astype(np.int8).tobytes()).decode()
