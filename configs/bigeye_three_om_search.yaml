# Can any rule beat the three that Tong, Kolody, Chen & Chen chose for Indian Ocean bigeye?
# `mse search` looks for one. `mse run` projects just the six strategies below.
# The stock and its errors are those of the file extended. The rules searched, their ranges and the
# objectives are our own choice, not the paper's.
extends: bigeye_three_om_as_described.yaml
title: A search for harvest rules for Indian Ocean bigeye tuna, on three operating models
notes:
  - Errors are as the paper's text describes. Selectivity and starting numbers are calibrated.
  - Every rule knows each model's SSBmsy, as the paper's escapement rules do. A real assessment would not.
  - Results are pooled over the three models, and most of the risk lies in the low one. Read each model's results.

strategies:
  # The paper's choices.
  - {name: CF_0.4, family: CF, rule: constant_f, f: 0.4}
  - {name: CC_80000, family: CC, rule: constant_catch, catch: 80000, close_above_f: 5}
  - {name: CE_0.5, family: CE, rule: constant_escapement, fraction: 0.5, ssb_limit: 0.5 * ssb_msy}

  # The forms that the search varies.
  - {name: f_ramp, family: F ramp, rule: hockey_stick, f: 0.4, ssb_limit: 0.5 * ssb_msy, ssb_trigger: ssb_msy}
  - name: ramp
    family: TAC ramp
    rule: hockey_stick
    harvest_rate: 0.25
    ssb_limit: 0.5 * ssb_msy
    ssb_trigger: ssb_msy
    limits: {max_rise: 0.15, max_fall: 0.15}
  - name: escapement
    family: capped escapement
    rule: constant_escapement
    fraction: 0.5
    ssb_limit: 0.5 * ssb_msy
    limits: {cap: 150000}

statistics:
  - mean_catch
  - aav
  - {name: p_below_ssb_msy, of: ssb, below: ssb_msy, prefer: low}   # the paper's measure of risk (Table 6)
  - {name: prob3, below: 0.5 * ssb_msy}                             # the highest yearly risk of passing its limit
  - {name: median_catch, of: catch, over_years: median, prefer: high}
  - {name: final_ssb_over_ssb_msy, of: ssb, relative_to: ssb_msy, over_years: last, prefer: high}
  - p_green

selection: null
baseline: CE_0.5

search:
  candidates: 2000
  vary:
    - strategy: f_ramp
      ranges: {f: [0.1, 1.2], ssb_limit: [0, 1.2 * ssb_msy], ssb_trigger: [0.2 * ssb_msy, 3 * ssb_msy]}
    - strategy: ramp
      ranges:
        harvest_rate: [0.1, 0.8]
        ssb_limit: [0, ssb_msy]
        ssb_trigger: [0.2 * ssb_msy, 3 * ssb_msy]
        limits.max_rise: [0.05, 1]
        limits.max_fall: [0.05, 1]
    - strategy: escapement
      ranges: {fraction: [0.1, 1], ssb_limit: [0, 1.5 * ssb_msy], limits.cap: [60000, 400000]}
  objectives: [mean_catch, p_below_ssb_msy, aav]
  constraints: [{statistic: prob3, at_most: 0.05}]
