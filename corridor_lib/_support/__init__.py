"""Plumbing that no lesson teaches: checks on arguments, display, and progress."""
