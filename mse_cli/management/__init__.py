"""Estimators, harvest rules and TAC limits."""
