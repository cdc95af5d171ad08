"""The release's number. It is set here alone, and the wheel takes it from here."""

__version__ = "1.0.0"
