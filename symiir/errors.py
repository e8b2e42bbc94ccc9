"""The exceptions of the package."""


class SymiirError(ValueError):
    """Something the user can mend. The message names the cause and the mend."""


class VerificationError(AssertionError):
    """A line of a derivation failed its check. This is a fault in symiir, and nothing is printed."""
