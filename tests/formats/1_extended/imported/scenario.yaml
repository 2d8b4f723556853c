# Written by `mse import flr`, for you to edit. `mse check` shows the reference points, and `mse run` runs it.
# Weights are in kg, numbers in single fish, biomass and catch in tonnes, and rates per year.
format: 1
study: projection
title: "Small, from an FLStock"
seed: 1
replicates: 8

years: {first: 2010, last: 2016}

# Where this model differs from the assessment. Shown with the results.
notes:
  - "Numbers are read as thousands and weights as kg. The largest catch is then 41,870 t. If that is wrong,
    use --numbers-unit and --weight-unit."
  - "Stock-recruit curves are fitted to the year classes 2001 to 2011. The likeliest is ricker, with a sigma
    of 0.30. The bootstrap's 1,000 draws are: beverton_holt 4%, ricker 63%, hockey_stick 33%."
  - "The stock's present size is treated as known, so risks in the first years are too low."

# Cut down from what the import wrote, as are the years, the replicates and the draws.
strategies:
  - {name: hockey_stick, rule: hockey_stick, f: f_msy, ssb_limit: "0.1 * ssb0", ssb_trigger: "0.4 * ssb0"}

stock:
  ages: {first: 1, last: 4, plus_group: true}
  natural_mortality: {file: scenario_at_age.csv, rows: stock.natural_mortality}
  weight: {file: scenario_at_age.csv, rows: stock.weight}
  maturity: {file: scenario_at_age.csv, rows: stock.maturity}
  spawning_time: 0.25
  # Fitted to data.ssb and data.recruits. It gives the median recruits.
  recruitment:
    model: ricker
    a: 3398.43
    b: 2.08388e-05
    lag: 1
  # On 1 January 2010.
  initial:
    numbers: {file: scenario_at_age.csv, rows: stock.initial.numbers}

# Shares follow the F of recent years. A survey is a fleet of share 0.
fleets:
  fishery:
    selectivity: {file: scenario_at_age.csv, rows: fleets.fishery.selectivity}
    retention: {file: scenario_at_age.csv, rows: fleets.fishery.retention}
    catch_weight: {file: scenario_at_age.csv, rows: fleets.fishery.catch_weight}
    discard_weight: {file: scenario_at_age.csv, rows: fleets.fishery.discard_weight}
allocation: f

f_ages: [2, 3]

# Each managed year takes the values of one of these years, at random.
resample: {biology: [2003, 2012], selectivity: [2003, 2012]}

# To go on with real catches, list them under catch_since.
history:
  - {year: 2010, catch: {fishery: 35931.1}, recruits: 44718100}
  - {year: 2011, catch: {fishery: 35420.7}, recruits: 60928300}
  - {year: 2012, catch: {fishery: 26395.5}, recruits: 46576300}

# An assessment says nothing of the errors in advice and implementation. Add your own.
errors:
  recruitment:
    sigma: 0.297502
    autocorrelation: -0.473592
    last_residual: -0.202894
    centre: median
    clip: 3

data:
  # In tonnes.
  catch: {2001: 26922.6, 2002: 25388.2, 2003: 34684.9, 2004: 41565.5, 2005: 36656.3, 2006: 41468,
    2007: 41870.2, 2008: 40494.3, 2009: 31401.7, 2010: 35931.1, 2011: 35420.7, 2012: 26395.5}
  # The assessment's estimates.
  ssb: {2001: 53721.1, 2002: 61699.9, 2003: 84884, 2004: 90649.4, 2005: 89276.2, 2006: 88646, 2007: 96577,
    2008: 93001.5, 2009: 76353.5, 2010: 69634.8, 2011: 64851.7, 2012: 64789.4}
  recruits: {2001: 58305500, 2002: 97992700, 2003: 38773200, 2004: 41569400, 2005: 88671300, 2006: 38541800,
    2007: 46019800, 2008: 42729900, 2009: 43992800, 2010: 44718100, 2011: 60928300, 2012: 46576300}

# The assessment's uncertainty. The first row is the point estimate. `draws: null` keeps only that.
draws:
  file: scenario_draws.csv
  columns:
    stock.recruitment.model: model
    stock.recruitment.a: a
    stock.recruitment.b: b
    errors.recruitment.sigma: sigma
    errors.recruitment.autocorrelation: autocorrelation
    errors.recruitment.last_residual: last_residual

output: {sample: 1}
