# An invented stock with seasons, areas, discards, measures and a table of rows.
format: 1
title: A structured stock
replicates: 8
years: {first: 2001, last: 2012}
seasons: 2
areas: [inshore, offshore]

stock:
  ages: {first: 1, last: 5}
  natural_mortality: {file: at_age.csv, rows: natural_mortality}
  weight: {file: at_age.csv, rows: weight}
  length: [22, 34, 43, 50, 55]
  length_cv: 0.1
  maturity: [0, 0.3, 0.8, 1, 1]
  recruitment: {model: beverton_holt, r0: 1000000, steepness: 0.7, settlement: {season: 1, area: inshore}}
  movement: {inshore: {offshore: 0.3}, offshore: {inshore: 0.05}}
  initial: {equilibrium_f: 0.1}

fleets:
  trawl: {area: offshore, share: 0.7, selectivity: [0.2, 0.8, 1, 1, 1], retention: 1, discard_mortality: 0.5}
  nets: {area: inshore, share: 0.3, selectivity: [0.5, 1, 1, 0.6, 0.3]}

history:
  - {year: 2001, catch: 400}
  - {year: 2002, catch: 450}
  - {year: 2003, catch: 450}
  - {year: 2004, catch: 500}
  - {year: 2005, catch: 550}
  - {year: 2006, catch: 550}
catch_since: {2007: 500}

errors:
  recruitment: {sigma: 0.3}
  reported_catch: {sigma: {by_year: {2001: 0.1, 2009: 0.05}}}

data:
  indices:
    survey: {of: ssb, q: 0.0003, error: {sigma: 0.15}}
    cpue: {of: trawl, q: 0.0003, lag: 1, error: {sigma: 0.2}}
  lengths:
    nets: {sample_size: 100, first_capture: 25, bins: {first: 10, last: 70, width: 5}}

strategies:
  - {name: rfb, rule: rfb, multiplier: 0.95, estimator: {index: {survey: 2, cpue: 1}, l_infinity: 65}}
  - name: package
    rule: constant_by_fleet
    catch: {trawl: 350, nets: 150}
    measures:
      effort_cap: 1.1
      size_limit: {trawl: 36}
      closures:
        spring: {seasons: [1], areas: [inshore], displaced: 0.5}

statistics: [mean_catch, p_green, {name: mean_discards, of: discards}]
output: {sample: 1}
