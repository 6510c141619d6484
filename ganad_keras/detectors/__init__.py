"""Detectors: fit on a series, then score, flag, explain, save and stream."""

from ganad_keras.detectors.detection import Detection
from ganad_keras.detectors.detector import Detector, load_detector, make_detector
from ganad_keras.detectors.registry import list_detectors
from ganad_keras.detectors.stream import Stream

__all__ = ["Detection", "Detector", "Stream", "list_detectors", "load_detector", "make_detector"]
