"""The grammar of a header: a quantity, with perhaps a direction, a height and a unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf

from windlib.tables.formats.cells import plain
from windlib.tables.meaning.units import LENGTHS, factor, is_unit

_NEVER, _HAN = "(?!)", "[\u4e00-\u9fff]"
_BRACKET = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
_PLAN = tuple((a, rf"(?:\b{a}|{a}\b) ?(?:方?向|dir(?:ection)?\b)?") for a in "xy")
_SYMBOL = rf"(?:(?<={_HAN})(?:[a-wzα-ω][01]?|ei|ga|ks|kb))?"  # the h of 层高h
_VALUE = r"(?<![\d.,])(\d+(?:[.,]\d+)?)"
_LENGTH = "|".join(sorted(" ".join(LENGTHS).split(), key=len, reverse=True))
_AT = r"(?<![a-zA-Z/])(?i:[zh]|height) ?= ?"
_UNIT = rf"[ _]?(?!in \w)((?i:{_LENGTH}))(?![a-z\d]|/[sS秒])"
_MEASURED = rf"(?:{_AT})?{_VALUE}{_UNIT}"  # u_15m, z=50ft
_Z = rf"(?<![a-zA-Z/Δδ])[zZ] ?= ?{_VALUE}{_UNIT}"  # it outranks other lengths: x=0.1m, z=0.4m
_STATED = rf"{_AT}{_VALUE}()(?![\d.,'\"])"  # z=15
_BARE = rf"^\D*?(?<!=){_VALUE}()(?!m/|F\b|层)\D*$"  # the 20 of WS-20, and not of 20F
_SPELLINGS = (  # that only records have, each with the usual one
    (r"(?<=\d)['′]", " ft"),
    (r"(_m_s)_1$", r"\1-1"),  # as MATLAB rewrites it
    (r"^(\w+)\.(\w+)\.\.(.*)\.$", r"\1 \2 (\3)"),  # as R does
    (r"miles/hour", "mph"),
    (r"^((?i:.*(?:ws|spd|speed|vel)|[uv][\d_ ]).*[_ (\[])kn\b", r"\1knots"),  # elsewhere it is kN
)
# Signs and letters that `words` or _SYMBOL would pass over: a sum, feet, a mass per metre, GA in N
_CHANGES = re.compile(r"[∑%‰×]|^[^'\"]+['\"′]$|(量|刚度) ?([/*·] ?[mhg]|N) *$")
_UNIT_STARTS = rf"[_/, -]+|(?<={_HAN})|(?<=[a-z])(?=[A-Z])"
_SCRIPT_ENDS = rf"(?<={_HAN})/?(?!{_HAN})|/?(?<!{_HAN})(?={_HAN})"
_WORD_ENDS = rf"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=[^\W\d])|{_SCRIPT_ENDS}"


@dataclass(frozen=True)
class Quantity:
    """What a reader looks for. The patterns are for lower-case text."""

    name: str
    names: str  # without spaces. A header may give several, as in two languages
    units: tuple[str, ...] = ()  # the library's, or one of each dimension that it may have
    hint: str = _NEVER  # in a header that is not understood, it makes the reader ask
    second: str = _NEVER  # names that count only where no column has one of the first
    tags: str = _NEVER  # words that may stand beside the name, and change nothing
    axes: tuple[tuple[str, str], ...] = _PLAN  # each direction, with its pattern
    has_height: bool = False
    usual: tuple[float, float] = (0, inf)  # what holds the median of any real column
    last: str = _NEVER  # symbols and looser names. They count only where a table lacks the quantity
    unlike: str = _NEVER  # words that show a header to be something else, whatever its hint or unit


_WIDTH = "(windward|building)?width|(迎风面?)?宽度"
DEPTH = r"depth|thick|ratio|[深厚比]|^d$|^h / b"  # a length, or a ratio, that we do not use
WIDTH = Quantity(
    "width",
    _WIDTH,
    ("m",),
    r"wid|bread|宽|^[bl]\b|length|长",  # the wind may meet the long side
    usual=(3, 500),
    last="bi?|(building|windward)?breadth|(exposed|(windward)?face|frontal|tributary)width"
    "|(建筑物?|结构|房屋|楼层|[迎受]风面?)宽度?",
    unlike=DEPTH,
)
LAST = 4  # the rank of a header that is read by a last name


@dataclass(frozen=True)
class Header:
    """What a header says. With something left over, ``quantity`` is only what it might be."""

    quantity: str = ""
    unit: str = ""
    direction: str = ""
    rest: str = ""  # the words, if they are not all understood
    height: float | None = None
    is_bare: bool = False  # the height is a mere number, and may only count the channels
    height_unit: str = ""
    tags: tuple[str, ...] = ()
    rank: int = 0  # of several columns for one quantity, the lowest is taken; the user's is -1

    @property
    def whole(self) -> str:
        """The quantity, if nothing is left over."""
        return "" if self.rest else self.quantity


def words(text: str) -> str:
    """``"wind dir 2"`` from ``"WindDir_2"``. Signs that may change a meaning are kept."""
    return " ".join(re.findall(r"\d+\.\d+|[^\W_]+|[/=]", re.sub(_WORD_ENDS, " ", text).casefold()))


def unbracketed(header: str) -> str:
    """``"mass"`` from ``"mass (t)"``."""
    return _BRACKET.sub("", plain(header)).strip()


@lru_cache(maxsize=4096)
def parse(header: str, quantities: tuple[Quantity, ...]) -> Header:
    """The meaning of a header, among these quantities."""
    is_record = any(q.has_height for q in quantities)
    for pattern, usual in _SPELLINGS if is_record else ():
        header = re.sub(pattern, usual, header[:200])
    text, units = _take_brackets(plain(header)[:200])
    height, is_bare, unit = None, False, ""
    for pattern in (_Z, _MEASURED, _STATED, _BARE) if is_record else ():
        if match := re.search(pattern, text):
            unit = match[2] or (units.pop(0) if units and is_unit(units[0], "m") else "")
            height = float(match[1].replace(",", ".")) * (factor(unit, "m") or 1.0)
            is_bare = pattern == _BARE
            text = text.replace(match[1] if is_bare else match[0], "_", 1)
            break
    wholes = [found for q in quantities if (found := next(_wholes(text, units, q), None))]
    found = min(wholes, key=lambda h: h.rank) if wholes else _guess(text, units, quantities)
    return replace(found, height=height, is_bare=is_bare, height_unit=unit)


def by_last_name(header: str, q: Quantity) -> Header | None:
    """The header as ``q``, if its last names leave nothing over. A mass or a stiffness needs a unit."""
    header = re.sub(r"(?i)\bRJ([xy])3", r"RJ3 \1", plain(header)[:200])
    text, units = _take_brackets(header.replace("/(", "("))  # K/(kN/m)
    wider = replace(q, names=f"{q.names}|{q.second}|{q.last}")
    found = next(_wholes(text, units, wider, symbol=""), None)
    if not found or found.rank or found.direction.startswith("plan"):
        return None
    needs_unit = any(unit.startswith(("kg", "N")) for unit in q.units)
    return replace(found, rank=LAST) if found.unit or not needs_unit else None


def has_rival_heights(header: str) -> bool:
    """Whether a header has several lengths, and no one ``z=`` with a unit to choose among them."""
    text = plain(header)[:200]
    return len(re.findall(f"{_MEASURED}|{_STATED}", text)) > 1 and len(re.findall(_Z, text)) != 1


def own_unit(header: str, quantity: Quantity) -> str:
    """The unit of a header that is read as ``quantity``, whatever else it says."""
    text, units = _take_brackets(plain(header))
    return _guess(
        re.sub(_MEASURED, "_", text) if quantity.has_height else text, units, (quantity,)
    ).unit


def _take_brackets(text: str) -> tuple[str, list[str]]:
    """Brackets hold a unit, known or not, unless they hold a direction, a height or a number."""
    units = []

    def take(match: re.Match[str]) -> str:
        inner = match[1].strip()
        if re.fullmatch(rf"[xyXYuvw] ?(方?向)?|(?!1$)[\d.]+ ?({_LENGTH})?|.*{_AT}.*", inner):
            return f" {inner} "
        if inner.strip("-–—/1"):
            units.append(inner)
        return " "

    return _BRACKET.sub(take, text).strip(), units


def _unit_splits(text: str, starts: str = _UNIT_STARTS) -> list[tuple[str, str]]:
    """Each way to take a unit out of a name, the longest unit first."""
    splits = []
    for cut in re.finditer(starts, text):
        for end in re.finditer("[_ ]|$", text):
            unit = text[cut.end() : end.start()].strip("_ ")
            is_preposition = unit == "in" and text[end.start() :].strip()  # width in m
            if len(unit) < 20 and is_unit(unit) and not is_preposition:
                splits.append((f"{text[: cut.start()]} {text[end.start() :]}", unit))
    return sorted(splits, key=lambda split: -len(split[1]))


def _one_unit(units: list[str], quantity: Quantity) -> str:
    """Units that contradict each other are joined into one that nobody knows."""
    sizes = {factor(unit, *quantity.units) or unit for unit in units}
    return units[0] if len(sizes) == 1 else " and ".join(units)


def _wholes(text: str, units: list[str], q: Quantity, symbol: str = _SYMBOL) -> Iterator[Header]:
    """The ways in which nothing is left over."""
    named = _unit_splits(text, _UNIT_STARTS + "|(?<=[a-z]{4})") if q.units else []
    splits = [(rest, [*units, unit]) for rest, unit in named if is_unit(unit, *q.units)]
    splits.insert(0 if units else len(splits), (text, units))
    for rest, written in splits:
        unit = _one_unit(written, q)
        fits = bool(factor(unit, *q.units))
        if _CHANGES.search(rest) or (not unit and re.search("[频率] ?ω1?$", rest)):  # in rad/s
            continue
        for direction, name in _direction_splits(re.sub(r" (in|at)\b", "", words(rest)), q):
            key, tags = re.sub(q.tags, "", name).replace(" ", ""), tuple(re.findall(q.tags, name))
            if re.fullmatch(f"(?:{q.names}){{1,4}}{symbol}", key):
                yield Header(q.name, unit, direction, tags=tags, rank=0 if fits else 1)
            elif fits and re.fullmatch(f"(?:{q.names}|{q.second}){{1,4}}{symbol}", key):
                yield Header(q.name, unit, direction, tags=tags, rank=2)


def _direction_splits(text: str, q: Quantity) -> Iterator[tuple[str, str]]:
    """Each way to take a direction out of a name, and then the name with none."""
    is_unclear = q.name == "width" and not re.search(
        "windward|迎风", text
    )  # across the wind, or along?
    for axis, pattern in q.axes:
        for match in re.finditer(pattern, text):
            yield "plan " * is_unclear + axis, f"{text[: match.start()]} {text[match.end() :]}"
    yield "", text


def _guess(text: str, units: list[str], quantities: tuple[Quantity, ...]) -> Header:
    """What a header might be: by its words if its unit allows, or else by its unit."""
    spaced, named = words(text), [unit for _, unit in _unit_splits(text)]
    last = [unit for unit in named if len(unit) > 1 and text.endswith(unit)]
    rates = re.findall(r"[a-z]+/(?:s|h|min)\b", text)  # known or not
    guesses = []
    for q in quantities:
        fitting = [unit for unit in named if q.units and is_unit(unit, *q.units)]
        unit = _one_unit(units or [*last, *rates, *fitting][:1], q)
        fits = bool(q.units) and is_unit(unit, *q.units)
        is_hinted = bool(re.search(q.hint, spaced)) and (fits or not is_unit(unit))
        name = q.name if is_hinted or fits else ""
        marks = spaced if q.has_height else re.sub("[a-z]{4,}|max", "", spaced)  # not rigidit-y
        direction = next(_direction_splits(marks, q))[0] if name else ""
        rank = 3 - 2 * is_hinted - fits
        guesses.append(Header(name, unit, direction, spaced or "?", rank=rank))
    return min(guesses, key=lambda guess: guess.rank)
