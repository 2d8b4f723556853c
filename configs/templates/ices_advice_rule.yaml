# A procedure in the form of the ICES MSY advice rule: F = Fmsy × min(1, SSB / MSY Btrigger).
#
# Where it departs from the official one:
# - The assessment is the shortcut: true SSB with an autocorrelated error.
# - ICES projects the stock to the advice year. Here the rule and the TAC use the latest estimate as it stands.
# - ICES may advise zero catch when SSB cannot be brought above Blim. Here the line runs to the origin.
# - Fmsy, MSY Btrigger and Blim are agreed for each stock. The values here only stand in for them.
extends: basic.yaml
title: The form of the ICES MSY advice rule, with ICES risk

f_ages: [3, 6]                       # F is the mean over these ages
timing: {management_lag: 1}          # advice is given in the year before it applies

strategies:
  - {name: advice_rule, rule: hockey_stick, f: 0.65 * f_msy, ssb_trigger: 0.28 * ssb0, as_tac: true}
  # A common addition in management plans: a stability clause that lapses below the trigger.
  - name: with_stability_clause
    based_on: advice_rule
    limits: {max_rise: 0.25, max_fall: 0.2, only_above: 0.28 * ssb0}

statistics:
  - mean_catch
  - catch_change
  - {standard: ices, below: 0.2 * ssb0}        # Prob1, Prob2 and Prob3, with Blim

selection:
  require: [{statistic: prob3, at_most: 0.05}]
  rank_by: [{statistic: mean_catch, prefer: high}]
tuning: null
