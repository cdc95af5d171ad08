"""Agencies' files in, plans out. Start at ``detectors``."""
