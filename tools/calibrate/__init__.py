"""Repeat the fits of the shipped studies' calibrated inputs. A module is named after its config."""
