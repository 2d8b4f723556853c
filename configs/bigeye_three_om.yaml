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
    To follow Tables 5 and 6, errors here are smaller than the paper's text says, and F has no bias. That is our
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
    selectivity: {curve: dome, peak: 4.026, left_width: 0.528, right_width: 2.144, final: 0.395}
  free_school:
    selectivity: {curve: logistic, at_50: 3, at_95: 5}
  log_sets:
    selectivity: [0.7215, 1, 0.6849, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  other:
    selectivity: {curve: logistic, at_50: 2, at_95: 4}
allocation: f
max_f: 5                             # stated

# Derived, by inference from the tables: the log error of recruitment has standard deviation σ², not the stated
# σ of 0.6, and the stated bias_F does not act. The paper omits σ for SSB and F. We assume 0.15 for SSB, as in
# Tong, Chen & Chen (2013), squared likewise, and 0 for F. Catch limits are taken exactly, as stated.
errors:
  recruitment: {sigma: 0.36}
  ssb_estimate: {sigma: 0.0225}

# Stated (Table 3), with equal weights, but for the numbers, which are calibrated and give the stated SSB in 2009.
# F in 2009 and the shares are derived from the fleets' F. The stated SSB0 is well below what R0 and the biology
# give, as `mse check` points out; the curve uses it all the same, as the paper's equation does.
operating_models:
  - name: low
    stock:
      natural_mortality: [0.74, 0.42, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32]
      recruitment: {r0: 71105000, ssb0: 1610510, steepness: 0.55}
      initial:
        numbers: [24680000, 13020000, 7441000, 5007000, 1694000, 1816000, 2326000, 1454000,
                  932500, 609600, 402700, 267200, 177600, 118100, 78490, 155700]
    fleets:
      longline: {share: 0.459119}
      free_school: {share: 0.031447}
      log_sets: {share: 0.463312}
      other: {share: 0.046122}
    history: [{year: 2009, f: 0.477}]
    reference_points: {ssb0: 1610510, msy: 87723, ssb_msy: 574016}
    errors: {ssb_estimate: {bias: 0.907}}

  - name: medium
    stock:
      natural_mortality: [0.925, 0.525, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4]
      recruitment: {r0: 110381700, ssb0: 1103270, steepness: 0.75}
      initial:
        numbers: [46160000, 20160000, 10280000, 6289000, 1896000, 1669000, 1942000, 1013000,
                  550100, 308000, 175300, 100500, 57750, 33210, 19090, 25840]
    fleets:
      longline: {share: 0.532051}
      free_school: {share: 0.038462}
      log_sets: {share: 0.348291}
      other: {share: 0.081196}
    history: [{year: 2009, f: 0.468}]
    reference_points: {ssb0: 1103270, msy: 118226, ssb_msy: 320775}
    errors: {ssb_estimate: {bias: 1}}

  - name: high
    stock:
      natural_mortality: [1.11, 0.63, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48]
      recruitment: {r0: 170807000, ssb0: 793953, steepness: 0.95}
      initial:
        numbers: [81930000, 29700000, 13560000, 7534000, 2013000, 1456000, 1575000, 684800,
                  314300, 150100, 73340, 36160, 17890, 8854, 4383, 4298]
    fleets:
      longline: {share: 0.564103}
      free_school: {share: 0.042125}
      log_sets: {share: 0.276557}
      other: {share: 0.117215}
    history: [{year: 2009, f: 0.546}]
    reference_points: {ssb0: 793953, msy: 139825, ssb_msy: 171883}
    errors: {ssb_estimate: {bias: 1.198}}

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
