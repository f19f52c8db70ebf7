"""A rating in a few sentences."""

from bearinglab.bearing import Rating
from bearinglab.bearing.results import load_cases
from bearinglab.case.dependencies import OIL
from bearinglab.case.oils import oil_named
from bearinglab.report.heat.tables import heat_sentences

_ORIGINS = {
    "given": "as given",
    "computed": "from the internal sizes",
    "guessed": "from guessed internal sizes",
}


def headline(rating: Rating) -> str:
    """The capacities, the lives, and the heat balance of the hottest point."""
    balanced = [(point, point.balance) for point in load_cases(rating) if point.balance]
    if not balanced:
        return _lives(rating)
    point, balance = max(balanced, key=lambda pair: pair[1].temperatures_C["oil"])
    where = [f"The hottest point is {point.name}."] if len(balanced) > 1 else []
    return " ".join([_lives(rating), *where, *heat_sentences(balance, point.case.thermal.outlet_limit_C)])


def _lives(rating: Rating) -> str:
    """The capacities and what they rest on, and the lives."""
    dynamic, static = (_ORIGINS[origin] for origin in rating.capacity_origin.values())
    c, c0 = (f"{figure(value / 1000)} kN" for value in (rating.dynamic_capacity_N, rating.static_capacity_N))
    text = (
        f"C is {c} and C0 {c0}, {static}."
        if dynamic == static
        else f"C is {c}, {dynamic}. C0 is {c0}, {static}."
    )
    basic, modified = rating.life["basic"].l10_h, rating.life["modified"].l10_h
    if basic is None or modified is None:
        state = "stands" if rating.equivalent_load_N else "has no load"
        return f"{text} The bearing {state}, so it has no rating life in hours."
    load = f"{figure(rating.equivalent_load_N or 0.0, 4)} N"
    under = (
        f"Over the duty cycle, at a mean load of {load},"
        if rating.duty
        else f"Under an equivalent load of {load}"
    )
    return f"{text} {under} the basic rating life is {figure(basic)} h. {_of_the_oil(rating, modified)}"


def _of_the_oil(rating: Rating, modified_h: float) -> str:
    oil = load_cases(rating)[0].mounted.lubricant
    if oil.guessed:
        return (
            f"No oil is given, so the oil is a guess: {oil.name}, a thin jet-engine oil, is assumed. Go by the basic "
            "life until you give lubricant.name or a viscosity."
        )
    text = f"With this oil and cleanliness, the modified life is {figure(modified_h)} h."
    if not oil_named(oil.name) and rating.inputs.assumed.keys() & OIL:
        text += (
            " What the case leaves out of the oil is estimated as for a mineral oil, and listed as assumed."
        )
    return text


def figure(value: float, digits: int = 3) -> str:
    """Rounded, with commas between the thousands."""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.0f}" if 10 ** (digits - 1) <= rounded < 1e9 else f"{rounded:g}"
