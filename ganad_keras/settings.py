"""A detector's settings: each stage's own, behind one flat set of keywords."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np

from ganad_keras.alarms.rules import RULE_NUMBERS
from ganad_keras.alarms.settings import AlarmSettings
from ganad_keras.errors import InputError, unknown
from ganad_keras.preparing.settings import PrepareSettings, WindowChoice
from ganad_keras.scoring.settings import RebuildingSettings, ScoreSettings
from ganad_keras.validation import StageSettings

STAGES = ("prepare", "method", "score", "alarm")


@dataclass(frozen=True, kw_only=True)
class MethodSettings(StageSettings):
    """What a method learns by. A method that has numbers of its own adds them in a subclass."""

    def choose_window(self, values: np.ndarray) -> int | None:
        """The window for these training rows, if the method has its own way to choose one."""
        return None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The four stages' settings. Each keyword also reads as an attribute: `settings.window`.

    A field that the method shares with another stage, such as the window, has the method's value.
    `fixed` names the fields that this detector never reads, and so does not take as keywords.
    """

    prepare: PrepareSettings = field(default_factory=WindowChoice)
    method: MethodSettings = field(default_factory=MethodSettings)
    score: ScoreSettings = field(default_factory=RebuildingSettings)
    alarm: AlarmSettings = field(default_factory=AlarmSettings)
    fixed: tuple[str, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        for stage, part in self._parts.items():
            shared = _among(part.names(), self.method.as_dict())
            if not shared.items() <= part.as_dict().items():
                object.__setattr__(self, stage, part.override(**shared))

    @classmethod
    def of(
        cls,
        method: type[MethodSettings] = MethodSettings,
        score: type[ScoreSettings] = RebuildingSettings,
        prepare: type[PrepareSettings] = WindowChoice,
        fixed: tuple[str, ...] = (),
        **keywords: Any,
    ) -> Self:
        """Settings of these classes, with their defaults but for the keywords."""
        own = method(**_among([f.name for f in fields(method)], keywords))
        return cls(prepare=prepare(), method=own, score=score(), fixed=fixed).override(**keywords)

    def afresh(self, stored: Mapping[str, Any]) -> Self:
        """The same classes with a file's values. A field that came later has its default."""
        known = _among([*self.as_dict(), *RULE_NUMBERS], stored)
        return self.of(type(self.method), type(self.score), type(self.prepare), self.fixed, **known)

    @property
    def _parts(self) -> dict[str, StageSettings]:
        return {stage: getattr(self, stage) for stage in STAGES}

    @property
    def length(self) -> int:
        """The window, once it has been chosen."""
        return self.method.length

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name in STAGES or name not in (values := self.as_dict()):
            raise AttributeError(f"This detector has no setting {name!r}.")
        return values[name]

    def as_dict(self) -> dict[str, Any]:
        """Every field, by its keyword."""
        return {n: value for part in self._parts.values() for n, value in part.as_dict().items()}

    def names(self) -> list[str]:
        """The keywords that this detector takes, under its present threshold rule."""
        return [name for name in self.as_dict() if name not in self.fixed]

    def stage_of(self, name: str) -> str:
        """The first stage that reads a keyword: "prepare", "method", "score" or "alarm"."""
        return next((s for s, part in self._parts.items() if name in part.names()), "alarm")

    def override(self, **changes: Any) -> Self:
        """A copy in which each stage has taken the keywords that are its own."""
        for name in changes:
            if name not in (*self.as_dict(), *RULE_NUMBERS):
                raise unknown("setting", name, [*self.names(), *RULE_NUMBERS])
        parts: dict[str, Any] = {}
        for stage, part in self._parts.items():
            names = [*part.names(), *(RULE_NUMBERS if part is self.alarm else ())]
            parts[stage] = part.override(**_among(names, changes))
        return replace(self, **parts)

    def unread(self) -> dict[str, str]:
        """The keywords that would have no effect, each with the reason."""
        found = {n: why for part in self._parts.values() for n, why in part.unread().items()}
        return found | dict.fromkeys(self.fixed, "this detector does not read it")

    def given(self, **keywords: Any) -> Self:
        """As `override`, for a user's keywords: one that would have no effect is refused.

        At its default, the preset's or its class's, it asks for nothing, and so is let through.
        """
        chosen = self.override(**keywords)
        unread, preset = chosen.unread(), self.as_dict()
        classes = [*self._parts.values(), *RULE_NUMBERS.values()]
        usual = {f.name: f.default for kind in classes for f in fields(kind)}  # type: ignore[arg-type]
        for name, value in _among(unread, keywords).items():
            if chosen.as_dict().get(name, value) not in (preset.get(name), usual[name]):
                raise InputError(f"{name} would have no effect: {unread[name]}.")
        return self.override(**self.effective(keywords))

    def effective(self, keywords: Mapping[str, Any]) -> dict[str, Any]:
        """Those of the keywords that this detector knows and would read."""
        known = _among([*self.as_dict(), *RULE_NUMBERS], keywords)
        unread = self.override(**known).unread()
        return {name: value for name, value in known.items() if name not in unread}

    def resolved(self, values: np.ndarray) -> Self:
        """A copy with the window, and all else that is automatic, chosen for these rows."""
        chosen = self
        if self.method.window == "auto":
            window = self.method.choose_window(values) or self.prepare.choose_window(values)
            chosen = self.override(window=window)
        parts: dict[str, Any] = {s: part.resolved(values) for s, part in chosen._parts.items()}
        return replace(chosen, **parts)


def _among(names: Any, keywords: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in keywords.items() if name in names}
