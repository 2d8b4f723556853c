# Li, Wang & Tian (2016). Management strategy evaluation for yellowfin tuna fishery in Indian Ocean.
# Journal of Shanghai Ocean University 25(2): 255-262. In Chinese.
#
# This file reproduces the paper's Table 6. Each input is stated (in the paper), derived (from stated values),
# calibrated (fitted, because the paper shows it only in a figure) or assumed.
format: 1
study: projection
title: Indian Ocean yellowfin tuna (Li, Wang & Tian 2016)
notes:
  - >-
    The stock in 2010 is calibrated to MS1 to MS5, so those rows, and the 13 that repeat them, are not evidence.
  - The paper recommends F = 0.2 with 600,000 t and calls it MS7. By its own Table 3 that is MS2.
  - As in the paper, statistics are read off the mean trajectory, so the lowest SSB understates the risk.
seed: 1
replicates: 100                      # stated
years: {first: 2010, last: 2020}     # stated

stock:                               # stated (Table 1); age 8 repeats age 7
  ages: {first: 1, last: 8, plus_group: false}
  natural_mortality: 0.2
  weight: [2.84, 14.6, 33.9, 53.1, 73, 80.5, 80.5, 80.5]
  maturity: [0, 0.5, 1, 1, 1, 1, 1, 1]
  spawning_time: 1                   # inferred from Table 6: SSB is measured at the end of the year
  recruitment: {model: beverton_holt, a: 30465986, b: 194497}
  # The paper starts in 1963, but its F since then is only in a figure. This F and the one in 2010 stand in for
  # it, and are calibrated to MS1 to MS5.
  initial: {equilibrium_f: 0.225}

fleets:
  all_gears:
    selectivity: [0, 0.5, 1, 1, 1, 1, 1, 1]   # stated

history:
  - {year: 2010, f: 0.161}           # calibrated

errors:                              # stated (Table 4); no implementation error is assumed
  initial_numbers: {cv: 0.01}
  recruitment: {cv: 0.4}
  reported_catch: {cv: 0.1}          # these rules do not use it
  ssb_estimate: {cv: 0.1}            # assumed to be the survey's

# Stated (Table 3): F × min(1, estimated SSB / trigger). As spawning ends the year, the estimate is last year's.
strategies:
  - name: "MS{number}"
    rule: hockey_stick
    grid:
      ssb_trigger: [600000, 700000, 800000, 900000, 1000000]
      f: [0.15, 0.2, 0.3, 0.4, 0.5]

# Table 6's six. The paper calls each strategy's own F and trigger Fmsy and SSBmsy.
statistics:
  - {name: mean_catch, years: &years [2010, 2020]}
  - {name: aav, years: *years, first: replicates}
  - {name: mean_f_over_own_f, of: f, relative_to: strategy.f, years: *years}
  - {name: mean_ssb_over_own_ssb, of: ssb, relative_to: strategy.ssb_trigger, years: *years, prefer: high}
  - {name: final_ssb, of: ssb, over_years: last, years: *years, prefer: high}
  - {name: lowest_ssb, of: ssb, over_years: min, years: *years, first: replicates, prefer: high}

# Derived from the paper's reasoning: a catch of 400,000 t or more, the steadiest catch, then the highest SSB ratio.
selection:
  require: [{statistic: mean_ssb_over_own_ssb, above: 1}, {statistic: mean_catch, at_least: 400000}]
  rank_by:
    - {statistic: aav, prefer: low, tie_within: 0.5}
    - {statistic: mean_ssb_over_own_ssb, prefer: high}

published:
  - file: published/yellowfin_li2016.csv
    title: Table 6
    tolerance: {mean_catch: 0.03, mean_ssb_over_own_ssb: 0.05, final_ssb: 0.05}
