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


def packed_span(values: np.ndarray) -> tuple[float, float, str]:
    """Return the middle and half the width of the values' range, and the values packed within it. Some may be NaN."""
    low, high = (float(np.nanmin(values)), float(np.nanmax(values))) if np.isfinite(values).any() else (0.0, 0.0)
    middle, half = float(f"{(low + high) / 2:.9g}"), float(f"{(high - low) / 2:.4g}") or 1.0
    return middle, half, packed(values.ravel() - middle, half)
