# Tong, Chen & Chen (2013). Evaluating alternative management strategies for bigeye tuna, Thunnus obesus,
# in the Indian Ocean. Scientia Marina 77(3): 449-460.
#
# This file reproduces the paper's Table 3. bigeye_tong2013_as_described.yaml follows the paper's text.
# Each input is stated (in the paper), derived (from stated values) or calibrated (fitted, because the paper
# shows it only in a figure).
format: 1
study: projection
title: Indian Ocean bigeye tuna (Tong, Chen & Chen 2013)
notes:
  - >-
    To reproduce Table 3, errors here are far smaller than the paper's text says, and risk is read off the mean
    trajectory. That is our inference from the table. These risks are too low for advice: run
    bigeye_tong2013_as_described.yaml to see them as the text defines them.
  - Selectivity and starting numbers are calibrated, partly to CF_0.3 and CF_0.15, and the SD rule's shape to SD_a to SD_c.
    Those rows are not evidence.
seed: 1
replicates: 250                      # stated
years: {first: 2004, last: 2029}     # stated: 2004, then 25 managed years

stock:
  ages: {first: 0, last: 8, plus_group: true}                               # stated
  natural_mortality: [0.8, 0.8, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4]          # stated
  length: {curve: von_bertalanffy, l_infinity: 169.06, k: 0.32, t0: -0.34}  # stated
  weight: &length_weight                                                    # stated
    curve: length_weight
    a: 2.74e-5
    b: 2.908
    above: {length: 80, a: 3.661e-5, b: 2.90182}
  catch_weight: {<<: *length_weight, time: 0.5}                             # stated: at age + 0.5
  maturity: {curve: logistic, of: length, at_50: 110.888, slope: 0.25}      # stated
  # Stated. The curve's SSB0 is derived from r0 and the biology.
  recruitment: {model: beverton_holt, r0: 47946000, steepness: 0.75}
  # Calibrated, with selectivity, to SSB and biomass in 2004, to the text's catch and SSB under CF_0.3 and
  # CF_0.15, and to the stated F0.1 and Fmax.
  initial: {numbers: [42369000, 18707000, 8057000, 4983000, 2827000, 1436000, 723000, 389000, 602000]}

# Shares are derived from the stated ratio of longline to purse-seine F, 3.309. Only the selectivities'
# weighted sum is calibrated: 0.337 0.352 0.414 0.641 0.953 0.913 0.613 0.354 0.199. Its split between the
# fleets is assumed, and affects nothing but catch by fleet.
fleets:
  longline:
    share: 0.767928
    selectivity: [0.015755, 0.095729, 0.388010, 0.804493, 1.225892, 1.182870, 0.798253, 0.460981, 0.259139]
  purse_seine:
    share: 0.232072
    selectivity: [1.4, 1.2, 0.5, 0.1, 0.05, 0.02, 0, 0, 0]
allocation: f
max_f: 5                             # stated

history:
  - {year: 2004, f: 0.29}            # stated

reference_points:                    # stated; `mse check` shows the derived ones beside them
  ssb0: 1150000
  ssb_msy: 350000
  msy: 111195
  f_msy: 0.3
  f_01: 0.448
  f_max: 0.674
  f_spr35: 0.482
  f_spr20: 0.843

# Derived, by inference, from the stated σ of 0.3, 0.15 and 0.2. Table 3 comes out if each log error has
# standard deviation σ² and mean −σ²/2, that is sigma = σ² and bias = exp(σ⁴/2 − σ²/2).
errors:
  recruitment: {sigma: 0.09, bias: 0.959877}
  ssb_estimate: {sigma: 0.0225, bias: 0.989063}
  implementation: {sigma: 0.04, bias: 0.980983}

strategies:                          # stated (Table 2)
  - {name: "CF_{f}", family: CF, rule: constant_f, grid: {f: [0.45, 0.3, 0.15]}}

  # The fishery closes in a year when the observed stock could not yield the catch at F = 5.
  - &constant_catch {name: CC_13, family: CC, rule: constant_catch, catch: 130000, close_above_f: 5}
  - {<<: *constant_catch, name: CC_11, catch: 110000}
  - {<<: *constant_catch, name: CC_9, catch: 90000}

  - &quasi_constant
    {name: QCC_13, family: QCC, rule: quasi_constant_catch, catch: 130000,
     ssb_limit: 0.5 * ssb_msy, ssb_trigger: ssb_msy}
  - {<<: *quasi_constant, name: QCC_11, catch: 110000}
  - {<<: *quasi_constant, name: QCC_9, catch: 90000}

  - name: "CE_{fraction}"
    family: CE
    rule: constant_escapement
    ssb_limit: 0.5 * ssb_msy
    grid: {fraction: [0.6, 0.4, 0.2]}

  # The rule's shape is only in a figure. This reading was chosen against SD_a to SD_c.
  - &on_msy
    {name: SD_a, family: SD, rule: status_dependent, f_limit: f_msy, f_target: 0.75 * f_msy,
     ssb_limit: 0.5 * ssb_msy, ssb_trigger: ssb_msy}
  - {<<: *on_msy, name: SD_b, f_limit: f_max, f_target: f_01}
  - {<<: *on_msy, name: SD_c, f_limit: f_spr20, f_target: f_spr35}
  - &on_ssb0 {<<: *on_msy, name: SD_d, ssb_limit: 0.1 * ssb0, ssb_trigger: 0.4 * ssb0}
  - {<<: *on_ssb0, name: SD_e, f_limit: f_max, f_target: f_01}
  - {<<: *on_ssb0, name: SD_f, f_limit: f_spr20, f_target: f_spr35}

# The paper's seven. Its probabilities are all multiples of 1/25, so they come from the mean trajectory.
statistics:
  - mean_catch
  - {name: catch_cv, first: replicates}
  - mean_ssb
  - {name: lowest_ssb, of: ssb, over_years: min, first: replicates, prefer: high}
  - {name: p_below_ssb_msy, of: ssb, below: ssb_msy, first: replicates, condition_last: true, prefer: low}
  - {name: p_below_half_ssb_msy, of: ssb, below: 0.5 * ssb_msy, first: replicates, condition_last: true, prefer: low}
  - mean_f

kobe:
  periods: [[2005, 2007], [2005, 2014], [2005, 2029]]

# Stated, but for the preference for lower risk, which is inferred from the paper's choices.
selection:
  within: family
  require: [{statistic: mean_ssb, above: ssb_msy}]
  rank_by:
    - {statistic: mean_catch, prefer: high, tie_within: 0.05 * msy}
    - {statistic: p_below_ssb_msy, prefer: low}
    - {statistic: mean_catch, prefer: high}

published:
  - file: published/bigeye_tong2013.csv
    title: Table 3
    tolerance: {mean_catch: 0.03, mean_ssb: 0.03}
