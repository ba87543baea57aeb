"""The parts of fit_default.py."""
