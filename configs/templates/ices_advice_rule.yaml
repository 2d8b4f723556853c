# The ICES MSY advice rule, F = Fmsy × min(1, SSB / MSY Btrigger), in a short-cut MSE.
# `mse reference-points ices_advice_rule.yaml` finds Fmsy and Fp05 for it. `mse tune` finds the F with Prob3 = 5%.
#
# How it differs from the official rule:
# - No assessment is fitted. The true numbers at age get an error, and are then forecast as ICES does.
# - ICES may advise zero catch when SSB cannot be brought above Blim. Here the line runs to the origin.
# - Fmsy, MSY Btrigger, Blim and the errors are agreed for each stock. The values here are only examples.
extends: basic.yaml
title: The ICES MSY advice rule in a short-cut MSE

f_ages: [3, 6]                       # F is the mean over these ages
reference_points: {ssb_lim: 3800, ssb_pa: 5300, ssb_trigger: 5300}       # Blim, Bpa and MSY Btrigger, in tonnes
timing: {management_lag: 1}          # the advice for year y is given in y − 1, with data up to y − 2

errors:
  ssb_estimate: null
  numbers_estimate: {sigma: 0.2, autocorrelation: 0.5, age_correlation: 0.8}

strategies:
  - name: advice_rule
    estimator: {model: shortcut_forecast, intermediate: tac}         # or status_quo, for last year's F
    rule: hockey_stick
    f: 0.65 * f_msy
    ssb_trigger: ssb_trigger
  # Two common additions in management plans. Neither applies while the forecast SSB is below the trigger.
  - name: with_stability_clause
    based_on: advice_rule
    limits: {max_rise: 0.25, max_fall: 0.2, only_above: ssb_trigger}
  - name: with_banking
    based_on: with_stability_clause
    limits: {banking: 0.1, borrowing: 0.1, transfers_above: ssb_trigger}

statistics:
  - mean_catch
  - catch_change
  - ices                             # Prob1, Prob2 and Prob3: the risks of SSB below ssb_lim

selection:
  require: [{statistic: prob3, at_most: 0.05}]
  rank_by: [{statistic: mean_catch, prefer: high}]

tuning:
  - {strategy: advice_rule, parameter: f, range: [0.3 * f_msy, 1.5 * f_msy], statistic: prob3, target: 0.05}
