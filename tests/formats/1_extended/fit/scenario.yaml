# An invented stock, and invented data.
format: 1
title: A small stock to fit
replicates: 4
years: {first: 2001, last: 2015}

stock:
  ages: {first: 1, last: 5}
  natural_mortality: 0.3
  weight: [0.4, 1.1, 2.0, 2.9, 3.6]
  maturity: [0, 0.3, 0.8, 1, 1]
  recruitment: {model: beverton_holt, r0: 1000000, steepness: 0.7}
  initial: {equilibrium_f: 0}

fleets:
  trawl: {selectivity: {curve: logistic, at_50: 2, slope: 2}}

history: {file: data.csv, catch: catch}
errors: {recruitment: {sigma: 0.3}}
data:
  indices:
    survey: {of: ssb, error: {sigma: 0.1}, observed: {file: data.csv, column: survey}}
  ages:
    trawl: {sample_size: 50, observed: {2004: [7, 15, 13, 6, 9], 2008: [10, 19, 12, 5, 4], 2012: [8, 18, 12, 7, 5]}}

fit: {estimate: [stock.recruitment.r0, fleets.trawl.selectivity.at_50], draws: 30}
strategies:
  - {name: steady, rule: constant_f, f: f_msy}
