"""A statistical catch-at-age model, fitted by penalised likelihood. See docs/catch-at-age-model.md.

`model.py` describes the input. `fitting.fit` fits one set of data, `batch.refit` many, and `diagnostics` checks a fit.
The equations are in `dynamics.py` and `likelihood.py`.
"""
