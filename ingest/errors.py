"""The faults that a user can mend. Each message names the file and the cause."""


class FrictionError(Exception):
    """Base of every error that FrictionDB raises on purpose."""

    exit_code = 1


class SourceError(FrictionError):
    """A file cannot be read, or holds no table."""


class EngineError(FrictionError):
    """An OCR engine is not installed, so no scan can be read."""


class DescriptionError(FrictionError):
    """A book description is absent or invalid."""

    exit_code = 2


class QuestionError(FrictionError):
    """A measure or a figure that was typed cannot be understood."""

    exit_code = 2


class DatabaseError(FrictionError):
    """A database cannot be opened or written."""
