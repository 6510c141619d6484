"""The assignments, by number."""

from ganad_keras.course.assignments import attention, baseline, tadgan, wgan_gp
from ganad_keras.course.assignments.steps import Assignment
from ganad_keras.errors import InputError

ASSIGNMENTS = {
    number: module.ASSIGNMENT
    for number, module in enumerate([baseline, wgan_gp, tadgan, attention], start=1)
}


def find_assignment(number: int) -> Assignment:
    if number not in ASSIGNMENTS:
        choices = ", ".join(f"{key} ({each.notebook})" for key, each in ASSIGNMENTS.items())
        raise InputError(f"There is no assignment {number!r}. Choose from {choices}.")
    return ASSIGNMENTS[number]
