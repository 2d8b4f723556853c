# The three-model bigeye stock in a closed loop: simulated catch and CPUE, an estimator, a rule and limits.
#
# The paper's models start in 2009 and have no past, but an assessment needs one. So these start in 1975,
# unfished, and follow an assumed history of F: a straight rise to a peak in 2000, then a straight line to the
# stated F of 2009. Each model's peak is calibrated so that its mean SSB in 2009 is within 3% of the stated one.
extends: bigeye_three_om_as_described.yaml
title: Indian Ocean bigeye tuna, a full MSE on three operating models
notes:
  - The history and all data are simulated. This shows a method; it is not advice for the real stock.
  - >-
    The paper's rules see true SSB with a small error, every year and at once. The procedures see only catch
    and CPUE, two years late, and move the TAC by at most 15% every third year.
  - The last three models are robustness tests of the medium one. They meet its draws, and are left out of `all`.
replicates: 250
years: {first: 1975, last: 2034}

errors:
  reported_catch: {sigma: 0.05}
data:
  indices:
    cpue: {of: longline, error: {sigma: 0.2, autocorrelation: 0.3}}    # 1 in 1975

operating_models:                    # by name: changes to the inherited models, and new ones
  low:
    stock: &unfished {initial: {equilibrium_f: 0}}
    history: {file: bigeye_full_mse_history.csv, f: low}
  medium:
    stock: *unfished
    history: {file: bigeye_full_mse_history.csv, f: medium}
  high:
    stock: *unfished
    history: {file: bigeye_full_mse_history.csv, f: high}
  poor_recruitment:
    <<: &robustness_test {based_on: medium, weight: 0, same_draws_as: medium}
    stock: {recruitment: {multiplier: {by_year: {1975: 1, 2012: 0.55, 2020: 1}}}}
  catchability_creep:
    <<: *robustness_test
    data: {indices: {cpue: {creep: 0.03}}}
  overcatch:                         # 15% more is caught than is set, and the excess goes unreported
    <<: *robustness_test
    errors: {implementation: {applies_to: catch, bias: 1.15}, reported_catch: {bias: 0.87}}

strategies:
  - {name: CF_0.4, family: paper, rule: constant_f, f: 0.4}
  - {name: CC_80000, family: paper, rule: constant_catch, catch: 80000, close_above_f: 5}
  - {name: CE_0.5, family: paper, rule: constant_escapement, fraction: 0.5, ssb_limit: 0.5 * ssb_msy}

  - name: cpue_hockey_stick
    family: empirical
    estimator: &cpue {model: index, index: cpue, mean_years: 3, slope_years: 5}
    rule: hockey_stick
    catch: 139000
    limit: 0.1
    trigger: 0.4
    timing: &every_third_year {cycle: 3, data_lag: 1, management_lag: 1}
    limits: &gradual {max_rise: 0.15, max_fall: 0.15}

  - name: cpue_slope_and_target
    family: empirical
    estimator: *cpue
    rule: slope_and_target
    target: 0.65
    slope_gain: 2
    target_gain: 1.2
    timing: *every_third_year
    limits: *gradual

  # The estimator of IOTC Resolution 22/03; templates/iotc_22_03.yaml says where it departs from that.
  - name: production_model
    family: model-based
    estimator:
      model: production
      index: cpue
      shape: -0.16
      observation_sigma: 0.15
      priors:
        msy: {median: 0.8, sigma: 0.25, times_top_catch: true}
        carrying_capacity: {range: [4, 32], times_top_catch: true}
        initial_depletion: {median: 1, sigma: 0.05}
        process_sigma: {median: 0.15, sigma: 0.2}
      biomass_at: last_year
      percentile: 40
    rule: hockey_stick
    f: 0.49 * f_msy
    ssb_limit: 0.1 * ssb0
    ssb_trigger: 0.4 * ssb0
    timing: *every_third_year
    limits: *gradual

  - {name: production_model_schaefer, based_on: production_model, estimator: {shape: 1}, f: 0.77 * f_msy}

statistics: [mean_catch, catch_change, mean_ssb_over_ssb_msy, p_green, p_above_ssb_limit, p_shutdown]

baseline: CE_0.5
selection:
  within: all
  require: [{statistic: p_above_ssb_limit, at_least: 0.9}]
  rank_by: [{statistic: mean_catch, prefer: high}]

# The four procedures are tuned to a 70% chance of Kobe green in years 11 to 15. `mse tune` gives the values above.
tuning:
  - {strategy: cpue_hockey_stick, parameter: catch, range: [60000, 200000],
     <<: &objective {statistic: p_green, years: [2020, 2024], target: 0.7}}
  - {strategy: cpue_slope_and_target, parameter: target, range: [0.2, 0.8], <<: *objective}
  - {strategy: production_model, parameter: f, range: [0.2 * f_msy, 1.2 * f_msy], <<: *objective}
  - {strategy: production_model_schaefer, parameter: f, range: [0.2 * f_msy, 1.2 * f_msy], <<: *objective}
