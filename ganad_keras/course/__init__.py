"""What the lessons call: their set-up, long runs, moving figures and the exercises' checks."""

from ganad_keras.course.animations import animate
from ganad_keras.course.checking import check
from ganad_keras.course.long_runs import checkpoint, train
from ganad_keras.course.sliders import slider
from ganad_keras.course.starting import setup

__all__ = ["animate", "check", "checkpoint", "setup", "slider", "train"]
