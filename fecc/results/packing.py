"""Numbers as short text, for the scripts of a page. `unpack` in charts.js reads them back."""

import base64

import numpy as np


def packed(values: np.ndarray, scale: float = 1.0) -> str:
    """Return values as base64 text, each a signed byte that counts hundredths of `scale`. NaN is -128."""
    steps = np.nan_to_num(np.round(values / scale * 100).clip(-127, 127), nan=-128)
    return base64.b64encode(steps.astype(np.int8).tobytes()).decode()


def packed_curve(curve: np.ndarray, factor: float = 1.0) -> tuple[float, str]:
    """Return the scale of a curve, times `factor`, and the curve packed in hundredths of that scale."""
    scale = float(np.abs(curve).max()) or 1.0
    return float(f"{scale * factor:.4g}"), packed(curve, scale)
