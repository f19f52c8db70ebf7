"""Sizes as a drawing writes them. No digit is dropped that a gauge could read."""


def size(value_mm: float, decimals: int = 6) -> str:
    """52.515, with no exponent and no trailing zeros."""
    text = f"{value_mm:.{decimals}f}"
    if decimals:
        text = text.rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def decimals_of(value_mm: float) -> int:
    """How many decimals it takes to write the size in full."""
    return len(size(value_mm).partition(".")[2])


def deviation(value_mm: float, decimals: int = 6) -> str:
    """+0.004, -0.001 or 0."""
    text = size(value_mm, decimals)
    return text if text == "0" or text.startswith("-") else f"+{text}"


def span(limits_mm: tuple[float, float], decimals: int = 6) -> str:
    """0.28 to 0.29."""
    return f"{size(limits_mm[0], decimals)} to {size(limits_mm[1], decimals)}"


def percent(share_pct: float) -> str:
    """A share, with two digits of its distance from 0 or 100."""
    nearest_end = min(share_pct, 100 - share_pct)
    decimals = next((d for d in range(1, 9) if nearest_end * 10**d >= 10), 8)
    return size(share_pct, decimals)
