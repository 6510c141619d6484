"""The four assignments: their steps and data, handing them out and marking them."""

from ganad_keras.course.assignments.working import start

__all__ = ["start"]
