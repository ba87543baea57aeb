"""The parts of calibrate_classic.py."""
