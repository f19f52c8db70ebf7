"""From the arguments `model` and `terms` to the model of each response."""

from collections.abc import Mapping, Sequence

from bearinglab.commands.names import among, find_all, find_keys, split_names
from bearinglab.doe import Factor
from bearinglab.errors import InputError
from bearinglab.surrogate.terms import read_term, term_name

# In a mapping by response, this key stands for every response that has no key of its own.
ALL = "*"
ModelArgument = str | Mapping[str, str] | None
TermsArgument = Sequence[str] | Mapping[str, Sequence[str]] | None
# The name of a model, or the names of its terms.
Model = str | list[str]


def read_models(
    model: ModelArgument, terms: TermsArgument, factors: Sequence[Factor], responses: Sequence[str]
) -> dict[str, Model]:
    """What is given for one response goes before what is given for all. The default is the quadratic."""
    response = among(responses, "responses")

    def find(name: str) -> str:
        return name if name == ALL else response(name)

    given = find_keys("--model", {ALL: model} if isinstance(model, str) else model, find)
    named = {name: text.strip().casefold() for name, text in given.items()}
    if not isinstance(terms, Mapping):
        terms = {ALL: terms} if terms else {}
    listed: dict[str, list[str]] = {}
    for owner, texts in terms.items():
        for text in find_all(texts, str):
            try:
                listed.setdefault(find(owner), []).extend(_terms(text, factors))
            except InputError as error:
                typed = text if owner == ALL else f"{owner}={text}"
                raise InputError(f"--terms {typed}: {error}") from None
    if named.keys() & listed.keys():
        raise InputError("--terms: names a model for a response that has a --model too. Leave one out.")
    models: dict[str, Model] = {ALL: "quadratic", **named, **listed}
    return {name: models.get(name, models[ALL]) for name in responses}


def _terms(text: str, factors: Sequence[Factor]) -> list[str]:
    factor = among((f.name for f in factors), "factors")
    if not any("+" in f.name for f in factors):
        text = text.replace("+", ",")  # as a formula is written

    def find(term: str) -> str:
        return term_name(read_term(term, factors, factor), factors)

    terms = find_all(split_names(text, find), find)
    if not terms:
        raise InputError("the list: is empty. Give names separated by commas.")
    return terms
