# Tong, Kolody, Chen & Chen (draft). Evaluation of three harvest control rules for bigeye tuna (Thunnus obesus)
# fisheries in the Indian Ocean.
#
# This file follows the paper's Tables 5 and 6. bigeye_three_om_as_described.yaml follows the paper's text.
# Each input is stated (in the paper), derived (from stated values) or calibrated (fitted, because the paper
# does not give it). `make calibrate` repeats the fit.
format: 1
study: projection
title: Indian Ocean bigeye tuna on three operating models (Tong, Kolody, Chen & Chen)
notes:
  - >-
    To follow Tables 5 and 6, errors here are smaller than the paper's text says. That is our
    inference from the tables. Run bigeye_three_om_as_described.yaml to see the risks as the text defines them.
  - Selectivity and starting numbers are calibrated, partly to the CF rows, so those rows are not evidence.
  - The mean over the models hides the collapse of the low one under constant catch. Read each model's results.
seed: 1
replicates: 250                      # stated, for each model
years: {first: 2009, last: 2034}     # stated: 2009, then 25 managed years

stock:                               # stated (Table 3)
  ages: {first: 0, last: 15, plus_group: true}
  length: {curve: two_stage_growth, l_infinity: 160, k1: 0.071, k2: 0.4207, alpha: 5.6033, beta: 2.999, t0: -3.09}
  weight: &length_weight {curve: length_weight, a: 3.661e-5, b: 2.90182}
  catch_weight: {<<: *length_weight, time: 0.5}
  maturity: {curve: logistic, of: length, at_50: 110.888, slope: 0.25}
  recruitment: {model: beverton_holt}

# Longline and log sets are calibrated, with the starting numbers, to the stated catch in 2009, MSY and SSBmsy,
# and to the CF rows of Tables 5 and 6. The two small fleets, with 8% to 16% of F, have assumed shapes.
fleets:
  longline:
    selectivity: {curve: dome, peak: 4.091, left_width: 0.708, right_width: 3.283, final: 0.218}
  free_school:
    selectivity: {curve: logistic, at_50: 3, at_95: 5}
  log_sets:
    selectivity: [0.2, 1, 0.2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  other:
    selectivity: {curve: logistic, at_50: 2, at_95: 4}
allocation: f
max_f: 5                             # stated

# Derived, by inference, from the stated σ of 0.6: the log error has standard deviation σ² and mean −σ²/2, that is
# sigma = σ² and bias = exp(σ⁴/2 − σ²/2). The paper omits σ for SSB and F. We assume 0.15 for SSB, as in
# Tong, Chen & Chen (2013), drawn likewise (so each model's stated bias_SSB is multiplied by 0.989), and 0 for F.
errors:
  recruitment: {sigma: 0.36, bias: 0.891188}
  ssb_estimate: {sigma: 0.0225}
  implementation: {applies_to: f}    # stated: bias_F multiplies F, and catch limits are taken exactly

# Stated (Table 3), with equal weights, but for the numbers, which are calibrated and give the stated SSB in 2009.
# F in 2009 and the shares are derived from the fleets' F. The stated SSB0 is well below what R0 and the biology
# give, as `mse check` points out; the curve uses it all the same, as the paper's equation does.
operating_models:
  - name: low
    stock:
      natural_mortality: [0.74, 0.42, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32]
      recruitment: {r0: 71105000, ssb0: 1610510, steepness: 0.55}
      initial:
        numbers: [66220000, 14220000, 7147000, 3336000, 1690000, 1605000, 2512000, 1512000,
                  932300, 589600, 381600, 251500, 167800, 112800, 76150, 159600]
    fleets:
      longline: {share: 0.459119}
      free_school: {share: 0.031447}
      log_sets: {share: 0.463312}
      other: {share: 0.046122}
    history: [{year: 2009, f: 0.477}]
    reference_points: {ssb0: 1610510, msy: 87723, ssb_msy: 574016}
    errors: {implementation: {bias: 1.434}, ssb_estimate: {bias: 0.897080}}    # bias_SSB 0.907

  - name: medium
    stock:
      natural_mortality: [0.925, 0.525, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4]
      recruitment: {r0: 110381700, ssb0: 1103270, steepness: 0.75}
      initial:
        numbers: [123800000, 22090000, 9975000, 4239000, 1883000, 1464000, 2120000, 1053000,
                  542200, 290200, 160900, 91660, 53220, 31260, 18480, 26960]
    fleets:
      longline: {share: 0.532051}
      free_school: {share: 0.038462}
      log_sets: {share: 0.348291}
      other: {share: 0.081196}
    history: [{year: 2009, f: 0.468}]
    reference_points: {ssb0: 1103270, msy: 118226, ssb_msy: 320775}
    errors: {implementation: {bias: 1}, ssb_estimate: {bias: 0.989063}}    # bias_SSB 1

  - name: high
    stock:
      natural_mortality: [1.11, 0.63, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48]
      recruitment: {r0: 170807000, ssb0: 793953, steepness: 0.95}
      initial:
        numbers: [219800000, 32550000, 13210000, 5094000, 1978000, 1263000, 1732000, 711000,
                  305800, 138300, 65510, 32140, 16160, 8252, 4248, 4552]
    fleets:
      longline: {share: 0.564103}
      free_school: {share: 0.042125}
      log_sets: {share: 0.276557}
      other: {share: 0.117215}
    history: [{year: 2009, f: 0.546}]
    reference_points: {ssb0: 793953, msy: 139825, ssb_msy: 171883}
    errors: {implementation: {bias: 0.862}, ssb_estimate: {bias: 1.184897}}    # bias_SSB 1.198

strategies:                          # stated (Table 4)
  - {name: "CF_{f}", family: CF, rule: constant_f, grid: {f: [0.6, 0.5, 0.4, 0.3, 0.2]}}

  # The fishery closes in a year when the observed stock could not yield the catch at F = 5.
  - name: "CC_{catch}"
    family: CC
    rule: constant_catch
    close_above_f: 5
    grid: {catch: [140000, 120000, 100000, 80000, 60000]}

  - name: "CE_{fraction}"
    family: CE
    rule: constant_escapement
    ssb_limit: 0.5 * ssb_msy
    grid: {fraction: [0.7, 0.6, 0.5, 0.4, 0.3]}

# Table 5's four. Each is taken within a model, then averaged over the models.
statistics:
  - &median_catch {name: median_catch, of: catch, over_years: median, over_models: averaged, prefer: high}
  - {name: aav, over_replicates: median, over_models: averaged}
  - {name: mean_ssb_over_ssb_msy, over_replicates: median, over_models: averaged}
  - {name: final_ssb_over_ssb_msy, of: ssb, relative_to: ssb_msy, over_years: last,
     over_replicates: median, over_models: averaged, prefer: high}

# Table 6's rows. P(SSB > SSBmsy) is the standard objective ssb_above_msy.
kobe:
  periods: [[2010, 2012], [2010, 2019], [2010, 2034]]
  objectives: [{name: catch_near_msy, of: catch, relative_to: msy, above: 0.8, below: 1}]
  statistics: [*median_catch]

# Derived from the paper's reasoning: it gives up 2,300 t of catch for more SSB, but not 4,700 t.
selection:
  within: family
  require: [{statistic: mean_ssb_over_ssb_msy, above: 1}]
  rank_by:
    - {statistic: median_catch, prefer: high, tie_within: 3000}
    - {statistic: mean_ssb_over_ssb_msy, prefer: high}

published:
  - file: published/bigeye_three_om_table5.csv
    title: Table 5
    table: summary
    tolerance: {median_catch: 0.08, mean_ssb_over_ssb_msy: 0.1, final_ssb_over_ssb_msy: 0.1}
  - file: published/bigeye_three_om_table6_probabilities.csv
    title: Table 6, probabilities
    table: kobe_matrix
    absolute_tolerance: 0.1
  - file: published/bigeye_three_om_table6_catch.csv
    title: Table 6, median catch
    table: kobe_statistics
    tolerance: 0.08
