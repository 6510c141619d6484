"""The settings of the last stage."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from ganad_keras.alarms.pruning import PruneRule
from ganad_keras.alarms.rules import RULE_NUMBERS, RULES, Calibrated, Rule
from ganad_keras.errors import unknown
from ganad_keras.validation import Count, Number, Positive, Rate, Share, StageSettings


@dataclass(frozen=True, kw_only=True)
class AlarmSettings(StageSettings):
    """As keywords, the `rule` is `threshold`, which names it, and that rule's own numbers."""

    false_alarm_rate: Rate = 1e-3
    adaptive: bool | Literal["auto"] = "auto"
    sensitivity: Positive = 1.0
    checks: bool = True
    standing_rows: Count = 400
    padding_windows: Number = 0.0
    merge_windows: Number = 0.0
    prune: Share = 0.0
    prune_rule: PruneRule = "last"
    rule: Rule = field(default_factory=Calibrated)

    @property
    def threshold(self) -> str:
        """The rule's name."""
        return self.rule.name

    @property
    def padding(self) -> int:
        """Rows added to either side of an event."""
        return round(self.padding_windows * self.length)

    @property
    def gap(self) -> int:
        """The most rows between two events that are merged."""
        return round(self.merge_windows * self.length)

    def as_dict(self) -> dict[str, Any]:
        own = super().as_dict()
        del own["rule"]
        return own | {"threshold": self.threshold} | self.rule.as_dict()

    def override(self, **changes: Any) -> Self:
        name = changes.pop("threshold", self.threshold)
        if not isinstance(name, str) or name not in RULES:
            raise unknown("threshold", name, RULES)
        rule = self.rule if name == self.threshold else RULES[name]()
        for number in RULE_NUMBERS.keys() & changes:
            owner = RULE_NUMBERS[number](**{number: changes.pop(number)})
            rule = owner if owner.name == name else rule
        return replace(super().override(**changes), rule=rule)

    def unread(self) -> dict[str, str]:
        owners = {"false_alarm_rate": Calibrated, **RULE_NUMBERS}
        found = {
            name: f'it is for threshold="{owner.name}", and the rule here is "{self.threshold}"'
            for name, owner in owners.items()
            if owner.name != self.threshold
        }
        return found | ({} if self.prune else {"prune_rule": "prune is 0"})
