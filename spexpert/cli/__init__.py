"""The command line: one thin file a command, listed in app.py. A command imports what is heavy when it runs."""
