"""The training evidence that a score is fitted to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Sample:
    """What a score is fitted to: something of each recording, and which of their rows count."""

    parts: Sequence[Any]
    chosen: np.ndarray | slice
    widening: np.ndarray | float = 1.0  # By how much each channel's usual error is widened.
    stepwise: np.ndarray | bool = False  # Which channels are switches or small counts.

    def map(self, function: Callable[..., Any], *arguments: Any) -> "Sample":
        """Applied to each recording apart, so that no smoothing crosses a seam."""
        return replace(self, parts=[function(part, *arguments) for part in self.parts])

    def __getitem__(self, name: str) -> "Sample":
        return self.map(lambda evidence: evidence[name])

    @property
    def rows(self) -> np.ndarray:
        return (self.parts[0] if len(self.parts) == 1 else np.concatenate(self.parts))[self.chosen]
