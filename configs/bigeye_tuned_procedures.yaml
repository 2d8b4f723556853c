# Four procedures that could be put into practice, tuned to one objective and then compared.
#
# They see only catch and CPUE, two years late. The stock and its simulated past are those of bigeye_full_mse.yaml.
# `mse tune` gives the values below.
extends: bigeye_full_mse.yaml
title: Four tuned procedures for a simulated bigeye tuna stock
notes:
  - The history and all data are simulated. This shows a method; it is not advice for the real stock.

operating_models:
  low: {label: Low productivity}
  medium: {label: Medium productivity}
  high: {label: High productivity}
  poor_recruitment: null
  catchability_creep: null
  overcatch: null
  poor_years:
    based_on: all                    # a robustness test, laid over each of the three models
    label: Poor recruitment
    description: Recruitment is 45% lower from 2012 to 2019.
    stock: {recruitment: {multiplier: {by_year: {1975: 1, 2012: 0.55, 2020: 1}}}}
  creep:
    based_on: all
    label: Rising catchability
    description: The fleet becomes 3% more efficient each year, so CPUE hides a decline.
    data: {indices: {cpue: {creep: 0.03}}}
  unreported:
    based_on: all
    label: Unreported catch
    description: 15% more is caught than is set, and the excess is not reported.
    errors: {implementation: {applies_to: catch, bias: 1.15}, reported_catch: {bias: 0.87}}

strategies:
  CF_0.4: null
  CC_80000: null
  CE_0.5: null
  cpue_hockey_stick:
    label: CPUE threshold
    description: Aims for a steady TAC, and cuts it when CPUE is low.
    catch: 138898
  cpue_slope_and_target:
    label: CPUE trend
    description: Moves the TAC with the trend in CPUE, and towards a target CPUE.
    target: 0.6523077
  production_model:
    label: Skewed model
    description: Fits a production model of the IOTC kind, and fishes less when its estimate of the stock is low.
    f: 0.4895273 * f_msy
  production_model_schaefer:
    label: Schaefer model
    description: The same, with the simpler Schaefer model. All four move the TAC by at most 15%, every third year.
    f: 0.7729617 * f_msy

statistics:
  - {name: p_green_2020_2024, standard: p_green, years: [2020, 2024]}
  - p_above_ssb_limit
  - mean_catch
  - first_tac
  - tac_change
  - mean_ssb_over_ssb_msy
  - p_limit_binds
baseline: null

tuning:
  - {strategy: cpue_hockey_stick, parameter: catch, range: [60000, 200000], tuned_to: 138898,
     <<: &objective {statistic: p_green_2020_2024, target: 0.7}}
  - {strategy: cpue_slope_and_target, parameter: target, range: [0.2, 0.8], tuned_to: 0.6523077, <<: *objective}
  - {strategy: production_model, parameter: f, range: &f [0.2 * f_msy, 1.2 * f_msy], tuned_to: 0.4895273 * f_msy,
     <<: *objective}
  - {strategy: production_model_schaefer, parameter: f, range: *f, tuned_to: 0.7729617 * f_msy, <<: *objective}
