"""Effective sample sizes of predictions, from the draws that `lss samples` writes."""
import statistics
from collections.abc import Sequence


def spline_weights(x: float, low: float, high: float, size: int = 20) -> dict[int, float]:
    """The four cubic B-splines that are not zero at x, by their numbers from 1."""
    position = (x - low) / (high - low) * (size - 3)
    first = min(int(position), size - 4)
    t = position - first
    sixths = [(1 - t) ** 3, 3 * t ** 3 - 6 * t ** 2 + 4, 1 + 3 * t * (1 + t - t ** 2), t ** 3]
    return {first + 1 + j: value / 6 for j, value in enumerate(sixths)}


def effective_size(draws: Sequence[float]) -> float:
    """Sums the autocorrelations in pairs for as long as a pair is positive (Geyer's rule)."""
    mean = statistics.fmean(draws)
    centred = [draw - mean for draw in draws]

    def autocovariance(lag: int) -> float:
        return sum(a * b for a, b in zip(centred, centred[lag:]))

    variance = autocovariance(0)
    correlation_time, lag = -1.0, 0
    while (pair := autocovariance(lag) + autocovariance(lag + 1)) > 0:
        correlation_time += 2 * pair / variance
        lag += 2
    return len(draws) / max(correlation_time, 1)
