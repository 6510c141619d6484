"""The last stage: from scores to flags and events. No Keras."""

from ganad_keras.alarms.pruning import prune
from ganad_keras.alarms.thresholds import peaks_over_threshold, sliding_threshold

__all__ = ["peaks_over_threshold", "prune", "sliding_threshold"]
