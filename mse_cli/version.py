"""The version of the program, and of the scenario and result formats."""

VERSION = "1.1.0"
FORMAT = 1
