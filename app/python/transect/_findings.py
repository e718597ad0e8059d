"""What Transect has to say of the data, as data."""
from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Finding:
    """A doubt about the data, or a choice that was made for the user.

    kind: a word for programs, such as "level_step".
    gravity: "grave" if the result is probably wrong, "warning" if it may be poorer than it looks, and else "note".
    places: pairs of x and y, in the coordinates of the survey.
    remedy: keywords that would put it right, so that `read_survey(files, **finding.remedy)` applies it.
        A value is None where only the user can know it.
    """

    kind: str
    gravity: Literal["note", "warning", "grave"]
    text: str
    places: list[tuple[float, float]]
    remedy: dict[str, Any]


def keywords_of(remedy: Mapping[str, Any] | None) -> dict[str, Any]:
    if remedy is None:
        return {}
    value, file = remedy["value"], remedy.get("file")
    if file:
        value = f"{file}={value}"
    return {remedy["setting"]: value, **remedy.get("also", {})}


def findings_in(figures: Mapping[str, Any]) -> list[Finding]:
    """The gravest first."""
    return [
        Finding(item["kind"], item["gravity"], item["text"], [(x, y) for x, y in item["places"]], keywords_of(item["remedy"]))
        for item in figures.get("findings", [])
    ]
