"""Turning an exception into a sentence for the user."""


def describe(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}: {error.filename}." if error.filename else f"{error.strerror}."
    if isinstance(error, MemoryError):
        return "There is not enough memory for this."
    if isinstance(error, ValueError | OSError):  # ours, which are sentences already
        return str(error)
    return f"{type(error).__name__}: {error}"
