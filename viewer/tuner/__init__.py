"""The window of `spexpert tune`, and the model beneath it, which needs no window."""
