# Conditioning: `mse fit fit.yaml` fits this stock to its data, and writes the operating model as fitted.yaml.
# The data are simulated, from the biology below with r0 3,000,000, at_50 3.2 and slope 1.6. Replace them by your own.
format: 1
study: projection
title: A stock fitted to catches, CPUE and ages (simulated data)
replicates: 200
years: {first: 1990, last: 2044}

stock:
  ages: {first: 1, last: 10}
  natural_mortality: 0.25
  weight: [0.4, 1.1, 2.0, 3.0, 3.9, 4.7, 5.4, 5.9, 6.3, 6.8]
  maturity: {curve: logistic, at_50: 3, at_95: 4.5}
  recruitment: {model: beverton_holt, r0: 5000000, steepness: 0.75}   # r0 is estimated, starting from this value
  initial: {equilibrium_f: 0}

fleets:
  trawl: {selectivity: {curve: logistic, at_50: 3, slope: 1}}
history: {file: fit_simulated_catch.csv, catch: catch}

errors:                              # used to weight the real data in the fit, and to simulate future data
  recruitment: {sigma: 0.4}
  reported_catch: {sigma: 0.01}

data:
  indices:
    cpue: {of: trawl, error: {sigma: 0.15}, observed: {file: fit_simulated_catch.csv, column: cpue}}
  ages:                              # the table's column n has each year's effective sample size
    trawl: {observed: {file: fit_simulated_ages.csv}}

fit:                                 # each year's F and each index's q are always estimated
  estimate: [stock.recruitment.r0, fleets.trawl.selectivity]

timing: {cycle: 3, data_lag: 1}
strategies:
  - name: assessed                   # refits the model above at every decision
    estimator: {model: catch_at_age}
    rule: hockey_stick
    f: f_msy
    ssb_limit: 0.1 * ssb0
    ssb_trigger: 0.4 * ssb0
  - name: assessed_wrong_m
    based_on: assessed
    estimator: {natural_mortality: 0.3}

tuning:                              # for `mse tune`, on fitted.yaml
  - {strategy: assessed, parameter: f, range: [0.4 * f_msy, 1.5 * f_msy], statistic: p_green, target: 0.7}
