"""The words of other people's stack-ups: what their headings, directions and labels mean."""

import re
import unicodedata

from bearinglab.errors import InputError
from bearinglab.files.tables.cells import FALSE, MINUS_SIGNS, TRUE
from bearinglab.files.tables.headings import known_unit, tidy

MM_PER_UNIT = {"mm": 1.0, "um": 1e-3, "nm": 1e-6, "cm": 10.0, "m": 1e3, "in": 25.4, "thou": 0.0254}


def _by_word(groups: dict[str, str]) -> dict[str, str]:
    return {word: key for key, words in groups.items() for word in (key, *words.split())}


# Words of a heading that say the same, without accents and in lower case.
_SAME = _by_word({
    "name": "benennung bezeichnung nombre nome 名称 名前 наименование",
    "part": "component contributor item element feature factor parameter variable label characteristic bauteil "
            "teil piece pieza 零件 组成环 部品 звено деталь",
    "description": "desc beschreibung descripcion designation 描述",
    "id": "no nr position number ref index step # 序号 编号",
    "dimension": "dim dims dimensions size length distance thickness width height diameter mass cote cota medida "
                 "尺寸 寸法 размер",
    "nominal": "nom basic base nennmass nennwert nominale 基本尺寸 公称尺寸 名义尺寸 名义值 基準寸法 номинал",
    "mean": "average avg mittelwert 均值", "target": "mid", "shift": "offset",
    "tol": "tolerance tolerances toleranz tolerancia tolleranza variation 公差 допуск",
    "dev": "deviation abmass ecart desviacion 偏差 отклонение",
    "upper": "up hi high ob oberes obere superieur superior sup верхнее",
    "lower": "lo low unt unteres untere inferieur inferior inf нижнее",
    "es": "上偏差 上极限偏差", "ei": "下偏差 下极限偏差", "utol": "上公差", "ltol": "下公差",
    "plus": "p pos positive 正公差", "minus": "neg negative 负公差",
    "pm": "plusminus symmetric sym bilateral half",
    "max": "maximum largest usl hochstmass 最大值 最大极限尺寸",
    "min": "minimum smallest lsl mindestmass 最小值 最小极限尺寸",
    "limit": "lim spec bound", "total": "band range zone",
    "direction": "dir sign polarity sense orientation vector richtung vorzeichen vorz sens signe sentido signo 方向 "
                 "增减 增减环 增减性 符号 направление",
    "sensitivity": "coefficient coeff coef multiplier sensitivitat 传递系数 系数",
    "fit": "class iso passung toleranzklasse ajustement 公差带",
    "unit": "units uom einheit unite unidad 单位 単位",
    "distribution": "dist distr verteilung distribucion 分布",
    "sigma": "sigmas \N{GREEK SMALL LETTER SIGMA}", "count": "qty quantity anzahl 数量",
    "include": "included active enabled use",
    "note": "notes comment comments remark remarks source material supplier drawing rev grade bemerkung 备注",
})  # fmt: skip
_FILLERS = {"value", "val", "of", "the", "in", "or", "equal", "design", "stack", "loop", "1"}
# The headings of each role, best first. "a+b" has both words, in any order.
_HEADINGS = {
    "name": "name link name+part name+dimension name+link part description description+part "
            "description+dimension id+part id+dimension id",
    "nominal": "nominal nominal+dimension nominal+part dimension mean target mean+dimension target+dimension "
               "value part+dimension",
    "mean": "process+mean measured+mean actual+mean",
    "mean_shift": "mean+shift process+shift process+mean+shift",
    "sensitivity": "sensitivity sensitivity+part",
    "direction": "direction direction+pm direction+dimension direction+plus+minus",
    "upper": "upper upper+dev es max+dev upper+tol utol max+tol upper+tol+limit",
    "lower": "lower lower+dev ei min+dev lower+tol ltol min+tol lower+tol+limit",
    "plus": "plus+tol plus+dev plus upper+plus upper+plus+tol plus+dimension",
    "minus": "minus+tol minus+dev minus lower+minus lower+minus+tol minus+dimension",
    "tolerance": "pm+tol tol pm plus+minus plus+minus+tol pm+dev tol+part dev",
    "band": "total+tol",
    "max": "max upper+limit max+limit max+dimension",
    "min": "min lower+limit min+limit min+dimension",
    "fit": "fit fit+tol",
    "unit": "unit",
    "count": "count",
    "include": "include",
    "distribution": "distribution distribution+type",
    "cpk": "cpk process+cpk ppk cp process+cp",
    "sigma": "sigma+level process+sigma n+sigma sigma",
    "fixed": "fixed",
    "process_limit": "process+limit",
    "cost": "cost",
    "note": "note",
}  # fmt: skip
ROLES = tuple(role for role in _HEADINGS if role != "note")
_RANKED = {
    frozenset(heading.split("+")): (role, rank)
    for role, headings in _HEADINGS.items()
    for rank, heading in enumerate(headings.split())
}

_DIRECTIONS = _by_word({
    "+": "plus pos positive positiv positif positivo +ve p add adds addition additive increase increasing inc up "
         "increases opens open widens right r forward direct +x +y +z → ↑ 增 增环 正 увеличивающее",
    "-": "minus neg negative negativ negatif negativo -ve n sub subtract subtracts subtraction subtractive decrease "
         "decreasing dec down decreases closes close narrows left l backward reverse inverse -x -y -z "
         "← ↓ 减 减环 负 уменьшающее",
})  # fmt: skip
_OF_THE_GAP = ("to", "from", "the", "gap", "stack", "clearance")
_DISTRIBUTIONS = _by_word({
    "normal": "n norm gauss gaussian normalverteilung 正态 正态分布",
    "uniform": "u unif rect rectangular flat gleichverteilung rechteck 均匀 均匀分布",
    "triangular": "t tri triang triangle dreieck 三角 三角分布",
})  # fmt: skip
YES, NO = ("yes", "y", "x", "1.0", "fixed", *TRUE), ("", "no", "n", "0.0", "free", "-", *FALSE)

# Labels under a table that no link has, and those that a link may have too.
RESULTS = re.compile(
    r"((grand|stack|dimension) )?(totals?|sums?)( (stack|tol\w*|nominal|gap))?|results?|summary|summe|合计|总计"
    r"|(worst.?case|rss|root.sum|monte.carlo|statistical|arithmetic|yield)\b.*|wc( (min|max|tol)\w*)?|[lu]sl"
    r"|spec(ification)?s?( limits?)?"
    r"|(upper|lower) (spec\w* )?limit|(min|max)(imum|\.)?( (gap|clearance|stack))?"
)
CLOSING = re.compile(
    r"(?<![a-z])(gap|clearance|closing|total|result\w*|target|requirement|end.?play|schlie(ss|ß)ma\w+)(?![a-z])|封闭环",
    re.IGNORECASE,
)
PLACEHOLDER = re.compile(r"((dim\w*|part|item|link|component|[a-z])[ ._#-]*)?\d*|spare|unused", re.IGNORECASE)


def plain(text: str) -> str:
    """`text` with one spelling of each sign."""
    text = unicodedata.normalize("NFKC", tidy(text)).translate(dict.fromkeys(map(ord, MINUS_SIGNS), "-"))
    return re.sub(r"\+ ?/? ?-|-/\+", "±", text)


def role_of(heading: str) -> tuple[str, int] | None:
    """What a heading stands for, and its rank among the headings of that role."""
    words = [word for word in _words(heading) if known_unit(word) not in MM_PER_UNIT]
    meant = frozenset(_SAME.get(word, word) for word in words)
    return _RANKED.get(meant - _FILLERS or meant)


def speaks_of_tolerance(heading: str) -> bool:
    """Does the heading say "tolerance", which people write without a sign, rather than "deviation"?"""
    return any(_SAME.get(word) in ("tol", "ltol") for word in _words(heading))


def speaks_of_mean(heading: str) -> bool:
    """Does the heading say "mean"? Without another nominal, such a column is the nominal."""
    return any(_SAME.get(word) == "mean" for word in _words(heading))


def length_unit(flag: str, text: str) -> str:
    """The usual spelling of the unit in a flag."""
    unit = known_unit(text) or text
    if text and unit not in MM_PER_UNIT:
        raise InputError(f"{flag}: '{text}' is no unit of length. Use one of {', '.join(MM_PER_UNIT)}.")
    return unit


def unit_in(text: str) -> str:
    """The unit of length that a heading or a title names, or ""."""
    words = _words(text)
    units = [known_unit(word) for at, word in enumerate(words, 1) if word != "in" or at == len(words)]
    return next((unit for unit in units if unit in MM_PER_UNIT), "")


def sign_of(text: str) -> int | None:
    """1 or -1 for a direction such as "+", "Negative" or "subtract (-)"."""
    words = re.findall(r"[^\s()\[\]'.]+", plain(text).casefold())
    signs = {_DIRECTIONS.get(word.removesuffix("1")) for word in words if word not in _OF_THE_GAP}
    return 1 if signs == {"+"} else -1 if signs == {"-"} else None


def distribution_of(text: str) -> tuple[str, float | None]:
    """The usual name of a distribution, or else `text`, and the level of one such as "Normal (3 sigma)"."""
    word = plain(text).casefold().rstrip(".").removesuffix(" distribution")
    level = re.fullmatch(r"(\w+)[ ,_(]+±?(\d(?:\.\d+)?)[ -]?(?:\N{GREEK SMALL LETTER SIGMA}|sigma)\)?", word)
    if level and _DISTRIBUTIONS.get(level[1]) == "normal":
        return "normal", float(level[2])
    return _DISTRIBUTIONS.get(word, word), None


def names_chains(heading: str) -> bool:
    """Does such a column tell which chain each row belongs to?"""
    words = {_SAME.get(word, word) for word in _words(heading)} - {"id", "name", "upper"}
    return len(words) == 1 and words < {"stack", "stackup", "chain", "loop", "masskette", "尺寸链"}


def _words(heading: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", plain(heading))
    text = "".join(c for c in unicodedata.normalize("NFD", text.casefold()) if not unicodedata.combining(c))
    text = re.sub(r"(?<=\w)-(?=\w)| - (?=\w)", " ", text.replace("_", " "))
    text = re.sub(r"\b(tol)?(plus|minus|upper|lower)(tol)?\b", r"\1 \2 \3", text)
    for sign, word in (("±", "pm"), ("+", "plus"), ("-", "minus")):
        text = text.replace(sign, f" {word} ")
    return [word for word in re.findall(r"\w+|#", text) if word != "ve"]
