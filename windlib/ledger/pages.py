"""The ledger as Markdown: the main conclusions, our own findings and the claims page."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from itertools import groupby

from nbformat import NotebookNode

from windlib._checks import choose
from windlib._paths import DATA
from windlib.ledger.entries import ARITHMETIC, VERDICTS, WORDS, Claim, load_claims
from windlib.ledger.gallery import gallery
from windlib.ledger.recorded import recorded
from windlib.ledger.scoreboard import counts, results
from windlib.ledger.sections import Section, placed

_MINUS = re.compile(r"(?<![A-Za-z0-9])-(?=\d)")
_WEAKEST_FIRST = ("differs", "untestable", "assumed", "reproduced")
_CHINESE = dict(zip(VERDICTS, ["复现", "假定下复现", "不符", "无法检验"], strict=True))
_CHINESE |= {"the paper's conclusion": "论文的结论", "verdict": "判定", "why": "判定依据"}
_CHINESE |= {" to ": "～", "notebook": "笔记本", " See {}.": "见{}。", ".": "。"}
_PAGE = """# The claims

<!-- Written by `make refresh` from data/ and the notebooks. Do not edit. -->

[What we found](findings.md) has the main conclusions. This page is the whole ledger.

Every number and statement that a paper offers as a result is one claim. A table row is one claim,
shown by its worst cell. The words and numbers on the left are the paper's; the test is ours.

| verdict | meaning |
|---|---|
| reproduced | agrees, from the inputs that the paper states |
| reproduced, with an assumption | agrees, given an input or reading that we had to supply |
| differs | does not agree; our value is pinned, and confirmed by a second method |
| untestable | needs data that was not published, or that we do not have |

{scoreboard}
The data files call the second verdict `assumed`.
The counts are no grade: a slip in a third decimal counts like any other.
[Departures](departures.md) gives each printed equation that we had to mend.
Point at a claim's source to see its id, which `claims.csv` has too.
"""


class Pages:
    """Text from executed notebooks, by name. ``language`` is ``"en"`` or ``"zh"``."""

    def __init__(self, notebooks: Mapping[str, NotebookNode]):
        self._frame = results(notebooks)
        self._rows = {row["id"]: row for row in self._frame.to_dict("records")}
        self._claims = {claim.id: claim for claim in load_claims()}
        self._values = recorded()
        self._summary = tomllib.loads((DATA / "conclusions.toml").read_text(encoding="utf-8"))
        self._notebooks = notebooks
        self._sections: dict[str, Section] = {}  # by a claim's id, and by "NN: heading"
        for section, output in placed(notebooks):
            data = output.get("metadata", {}).get("windlib", {})
            ids = [*data.get("shown", []), *(row["id"] for row in data.get("claims", []))]
            for key in [f"{section.notebook[:2]}: {section.heading}", *ids]:
                self._sections.setdefault(key, section)
        papers = self._frame["paper"].unique()
        self._titles = {key: self._summary["titles"].get(key, key) for key in papers}

    def conclusions(self, language: str) -> str:
        """A table for each paper: its main conclusions, with verdicts computed from their claims."""
        tables: dict[str, list[list[str]]] = {}
        for entry in self._summary["conclusion"]:
            claims = [choose("conclusion", key, self._claims) for key in entry["claims"]]
            verdict = min((self._rows[c.id]["verdict"] for c in claims), key=_WEAKEST_FIRST.index)
            says, why = entry[language]
            first, row = claims[0], self._rows[claims[0].id]
            computed = row["computed"].replace(" to ", _word(" to ", language))
            why = _MINUS.sub("−", why.replace("{}", computed).format(*self._range(first)))
            why = why[0].upper() + why[1:].rstrip(".。") + _word(".", language)
            why += self._see(entry.get("section") or first.support or first.id, language)
            tables.setdefault(first.paper, []).append([says, _bold(verdict, language), why])
        header = [_word(name, language) for name in ("the paper's conclusion", "verdict", "why")]
        return "\n".join(
            f"### {self._paper(key)}\n\n{_markdown(header, rows)}" for key, rows in tables.items()
        )

    def findings(self, language: str) -> str:
        """Our own findings, as a list."""
        entries = tomllib.loads((DATA / "findings.toml").read_text(encoding="utf-8"))["finding"]
        return "".join(
            "- **{}** {}{}\n".format(*entry[language], self._see(entry["section"], language))
            for entry in entries
        )

    def gallery(self) -> str:
        """The text of ``figures/README.md``."""
        return gallery(self._notebooks, self._titles)

    def claims_page(self) -> str:
        """The text of ``docs/claims.md``."""
        rows = [[self._paper(key), *row] for key, *row in counts(self._frame).itertuples()]
        parts = [_PAGE.format(scoreboard=_markdown(["paper", *WORDS.values()], rows))]
        for paper, title in self._titles.items():
            parts.append(f"## {title}\n")
            claims = (claim for claim in self._claims.values() if claim.paper == paper)
            for topic, group in groupby(claims, lambda claim: claim.topic):
                parts += [f"### {topic}\n"] * bool(topic) + self._topic(list(group))
        return "\n".join(parts)

    def _topic(self, claims: list[Claim]) -> list[str]:
        """One table, and below it the notes that its claims share."""
        notes: dict[str, int] = {}
        lines = []
        for claim in claims:
            row = self._rows[claim.id]
            texts = {"Assumes ": claim.assumption, "Needs ": claim.needs, "Bound: ": claim.reason}
            texts |= {"Confirmed by ": claim.second, "This is ": ARITHMETIC * claim.arithmetic}
            marks = [
                notes.setdefault(lead + text, len(notes) + 1)
                for lead, text in texts.items()
                if text
            ]
            source = f'[{claim.source}]({self._sections[claim.id].address} "{claim.id}")'
            printed = f" **{row['published']}**" * (row["published"] != claim.says)
            ours = [f"**{row['computed']}** ({row['test']})."] * bool(row["test"])
            ours += [f"{claim.comment}."] * bool(claim.comment)
            if claim.support:
                ours.append(self._see(claim.support).strip())
            verdict = f"{_bold(row['verdict'])}<sup>{','.join(map(str, sorted(marks)))}</sup>"
            lines.append(
                [f"{claim.says} ({source}){':' * bool(printed)}{printed}", " ".join(ours), verdict]
            )
        listed = "".join(f"{number}. {text}.\n" for text, number in notes.items())
        return [_markdown(["the paper says", "we find (our test)", "verdict"], lines), listed]

    def _range(self, claim: Claim) -> list[float]:
        values = self._values.get(claim.id)
        return [min(values), max(values)] if values else []

    def _see(self, key: str, language: str = "en") -> str:
        link = choose("section", key, self._sections).link(_word("notebook", language))
        return _word(" See {}.", language).format(link)

    def _paper(self, key: str) -> str:
        return self._summary["names"].get(key, key)


def _word(text: str, language: str) -> str:
    return _CHINESE.get(text, text) if language == "zh" else WORDS.get(text, text)


def _bold(verdict: str, language: str = "en") -> str:
    return f"**{_word(verdict, language)}**" if verdict == "differs" else _word(verdict, language)


def _markdown(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(
        "| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |\n" for line in lines
    )
