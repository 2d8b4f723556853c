format: 1
replicates: 20
years: {first: 2001, last: 2005}
stock:
  ages: {first: 1, last: 6}
  natural_mortality: 0.25
  weight: [0.4, 1.1, 2.0, 2.9, 3.6, 4.4]
  maturity: [0, 0.2, 0.7, 1, 1, 1]
  recruitment: {model: beverton_holt, r0: 1000000, steepness: 0.7}
  initial: {equilibrium_f: 0.2}
fleets:
  trawl:
    selectivity: [0.2, 0.8, 1, 1, 0.8, 0.6]
strategies:
- {name: quota, rule: constant_catch, catch: 700}
output: {sample: 1}
errors:
  recruitment: {sigma: 0.5, autocorrelation: 0.3}
  ssb_estimate: {sigma: 0.2}
  implementation: {sigma: 0.1}
statistics: [mean_catch, p_green]
tuning:
- strategy: quota
  parameter: catch
  range: [100, 2000]
  statistic: mean_ssb
  target: 4000
