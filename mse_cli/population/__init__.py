"""Curves at age, recruitment, equilibrium, reference points: the operating model as arrays."""
