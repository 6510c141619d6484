"""The largest series that the package takes."""

from ganad_keras.errors import InputError

MAX_ROWS = 20_000_000
MAX_CHANNELS = 1_000
MAX_CELLS = 200_000_000


def check_size(rows: int, channels: int) -> None:
    """Refuse a series that has, or has so far shown, more than the limits allow."""
    fewer = "Choose some with columns=[...] or --columns"
    if channels > MAX_CHANNELS:
        raise InputError(
            f"The series has more than the limit of {MAX_CHANNELS:,} channels. {fewer}. "
            "If time runs across the table, turn it so that time runs down."
        )
    if rows > MAX_ROWS:
        raise InputError(
            f"The series has more than the limit of {MAX_ROWS:,} rows. "
            "Split it, or score it as a stream."
        )
    if rows * channels > MAX_CELLS:
        raise InputError(
            f"The series has more than the limit of {MAX_CELLS:,} cells (rows times channels). "
            f"{fewer}, or split it."
        )
