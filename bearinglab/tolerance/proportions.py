"""A share counted in a sample, and how far the true share may be from it."""

import math

from scipy.special import betaincinv

from bearinglab.standards.interval import Interval

_Z95 = 1.959963984540054


def wilson_interval_pct(count: int, samples: int) -> Interval:
    """Wilson's 95 % score interval, which keeps a width when no sample, or every sample, passes.

    Parameters
    ----------
    count : int
        Number of samples that pass.
    samples : int
        Number of bearings in the sample.

    Returns
    -------
    Interval
        The lower and upper end of the interval, in %.
    """
    share, pull = count / samples, _Z95**2 / samples
    middle = (share + pull / 2) / (1 + pull)
    half = math.sqrt(pull * (share * (1 - share) + pull / 4)) / (1 + pull)
    return Interval(
        100 * (middle - half) if count else 0.0, 100 * (middle + half) if count < samples else 100.0
    )


def exact_interval_pct(count: int, samples: int) -> Interval:
    """Clopper and Pearson's 95 % interval. In a small sample, Wilson's makes too much of a single failure.

    Parameters
    ----------
    count : int
        Number of samples that pass.
    samples : int
        Number of bearings in the sample.

    Returns
    -------
    Interval
        The lower and upper end of the interval, in %.
    """
    return Interval(
        100 * float(betaincinv(count, samples - count + 1, 0.025)) if count else 0.0,
        100 * float(betaincinv(count + 1, samples - count, 0.975)) if count < samples else 100.0,
    )
