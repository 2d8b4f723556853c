format: 1
study: projection
title: Small, from an FLStock
notes:
- Numbers are read as thousands and weights as kg. The largest catch is then 41,870 t. If that is wrong, use --numbers-unit and --weight-unit.
- 'Stock-recruit curves are fitted to the year classes 2001 to 2011. The likeliest is ricker, with a sigma of 0.30. The bootstrap''s 1,000 draws are: beverton_holt
  4%, ricker 63%, hockey_stick 33%.'
- The stock's present size is treated as known, so risks in the first years are too low.
seed: 1
published: []
replicates: 8
years: {first: 2010, last: 2016}
stock:
  ages: {first: 1, last: 4, plus_group: true}
  sexes: 1
  natural_mortality: [0.5, 0.3, 0.2, 0.2]
  weight:
    by_year:
      2003: [0.183967, 0.895252, 1.47681, 3.34884]
      2004: [0.234591, 0.796413, 1.29484, 3.23792]
      2005: [0.2067, 0.798706, 1.42997, 2.95105]
      2006: [0.184246, 0.879185, 1.56402, 2.92495]
      2007: [0.20999, 0.868471, 1.7183, 3.21655]
      2008: [0.215325, 0.848951, 1.48466, 3.17173]
      2009: [0.211854, 0.877002, 1.55929, 2.80033]
      2010: [0.193985, 0.865083, 1.49195, 2.79509]
      2011: [0.232641, 0.805987, 1.30703, 3.11139]
      2012: [0.207951, 0.655682, 1.43902, 3.23965]
    interpolate: false
  maturity: [0.1, 0.5, 0.9, 0.99]
  spawning_time: 0.25
  recruitment: {model: ricker, a: 3398.43, b: 2.08388e-05, multiplier: 1.0, female_share: 0.5, lag: 1}
  initial:
    numbers: [44718100.0, 24315300.0, 12333800.0, 19495900.0]
fleets:
  fishery:
    selectivity:
      by_year:
        2003: [0.349537, 0.993726, 1.00627, 1.00627]
        2004: [0.252414, 0.833277, 1.16672, 1.16672]
        2005: [0.343372, 0.83615, 1.16385, 1.16385]
        2006: [0.224911, 0.869801, 1.1302, 1.1302]
        2007: [0.436273, 0.729607, 1.27039, 1.27039]
        2008: [0.400982, 1.002, 0.997998, 0.997998]
        2009: [0.286154, 0.905265, 1.09473, 1.09473]
        2010: [0.183265, 1.01902, 0.980977, 0.980977]
        2011: [0.269888, 0.807639, 1.19236, 1.19236]
        2012: [0.306732, 0.924882, 1.07512, 1.07512]
      interpolate: false
    catch_weight:
      by_year:
        2003: [0.22076, 1.0743, 1.77217, 4.01861]
        2004: [0.28151, 0.955696, 1.55381, 3.8855]
        2005: [0.24804, 0.958447, 1.71596, 3.54126]
        2006: [0.221095, 1.05502, 1.87682, 3.50994]
        2007: [0.251988, 1.04216, 2.06196, 3.85986]
        2008: [0.25839, 1.01874, 1.78159, 3.80608]
        2009: [0.254224, 1.0524, 1.87115, 3.36039]
        2010: [0.232781, 1.0381, 1.79034, 3.3541]
        2011: [0.279169, 0.967185, 1.56844, 3.73367]
        2012: [0.249541, 0.786819, 1.72683, 3.88758]
      interpolate: false
    retention: [0.3, 0.8, 1.0, 1.0]
    discard_weight:
      by_year:
        2003: [0.128777, 0.626676, 1.03377, 2.34419]
        2004: [0.164214, 0.557489, 0.90639, 2.26654]
        2005: [0.14469, 0.559094, 1.00098, 2.06573]
        2006: [0.128972, 0.61543, 1.09481, 2.04746]
        2007: [0.146993, 0.607929, 1.20281, 2.25158]
        2008: [0.150728, 0.594266, 1.03926, 2.22021]
        2009: [0.148298, 0.613902, 1.0915, 1.96023]
        2010: [0.135789, 0.605558, 1.04437, 1.95656]
        2011: [0.162849, 0.564191, 0.914923, 2.17797]
        2012: [0.145566, 0.458978, 1.00732, 2.26776]
      interpolate: false
allocation: f
max_f: 5.0
f_ages: [2, 3]
when_unattainable: cap
history:
- year: 2010
  catch: {fishery: 35931.1}
  recruits: 44718100.0
- year: 2011
  catch: {fishery: 35420.7}
  recruits: 60928300.0
- year: 2012
  catch: {fishery: 26395.5}
  recruits: 46576300.0
resample:
  biology: [2003, 2012]
  selectivity: [2003, 2012]
errors:
  recruitment: {sigma: 0.297502, bias: 1.0, autocorrelation: -0.473592, last_residual: -0.202894, centre: median, clip: 3.0}
  reference_points: {}
data:
  catch:
    2001: 26922.6
    2002: 25388.2
    2003: 34684.9
    2004: 41565.5
    2005: 36656.3
    2006: 41468.0
    2007: 41870.2
    2008: 40494.3
    2009: 31401.7
    2010: 35931.1
    2011: 35420.7
    2012: 26395.5
  ssb:
    2001: 53721.1
    2002: 61699.9
    2003: 84884.0
    2004: 90649.4
    2005: 89276.2
    2006: 88646.0
    2007: 96577.0
    2008: 93001.5
    2009: 76353.5
    2010: 69634.8
    2011: 64851.7
    2012: 64789.4
  recruits:
    2001: 58305500.0
    2002: 97992700.0
    2003: 38773200.0
    2004: 41569400.0
    2005: 88671300.0
    2006: 38541800.0
    2007: 46019800.0
    2008: 42729900.0
    2009: 43992800.0
    2010: 44718100.0
    2011: 60928300.0
    2012: 46576300.0
  indices: {}
reference_points: {}
draws:
  values:
    stock.recruitment.model: [ricker, beverton_holt, hockey_stick, ricker, ricker, ricker, hockey_stick, beverton_holt, hockey_stick, ricker, ricker, ricker, ricker,
      ricker, hockey_stick, ricker, ricker, hockey_stick, hockey_stick, ricker]
    stock.recruitment.a: [3398.43, 54288100.0, 61287600.0, 4178.54, 5318.67, 3182.13, 53898600.0, 85083700.0, 46060700.0, 6817.46, 4847.22, 3713.81, 2145.78, 3297.49,
      54184100.0, 2918.88, 5317.27, 59566800.0, 46207400.0, 9142.94]
    stock.recruitment.b: [2.08388e-05, 1086.92, 53721.1, 2.12559e-05, 2.4849e-05, 2.1611e-05, 53721.1, 59794.8, 68562.3, 3.01313e-05, 2.62488e-05, 2.2552e-05, 1.5398e-05,
      2.02514e-05, 90649.4, 1.87327e-05, 2.58761e-05, 90649.4, 69634.8, 3.26173e-05]
    errors.recruitment.sigma: [0.297502, 0.351686, 0.34242, 0.381142, 0.302504, 0.23204, 0.345124, 0.279056, 0.214706, 0.161867, 0.187285, 0.303947, 0.230463, 0.296257,
      0.316199, 0.291217, 0.259751, 0.289739, 0.142607, 0.281441]
    errors.recruitment.autocorrelation: [-0.473592, -0.426793, -0.430717, -0.467973, -0.394473, -0.462655, -0.430717, -0.256808, -0.35066, -0.235333, -0.356278, -0.446315,
      -0.477004, -0.480313, -0.0134448, -0.490856, -0.36684, -0.0134448, -0.335747, -0.154046]
    errors.recruitment.last_residual: [-0.202894, -0.136592, -0.274486, -0.382491, -0.390734, -0.0870533, -0.146014, 0.0508346, 0.0667712, -0.296432, -0.207141, -0.180533,
      -0.0959295, -0.210835, 0.183601, -0.187362, -0.323861, 0.0888894, 0.0791142, -0.42871]
  order: random
operating_models:
- {name: all, weight: 1.0}
strategies:
- {name: hockey_stick, rule: hockey_stick, f: f_msy, ssb_trigger: 0.4 * ssb0, ssb_limit: 0.1 * ssb0}
statistics:
- name: mean_catch
  of: catch
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: high
  condition_last: false
- name: aav
  of: catch
  over_years: aav
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: low
  condition_last: false
- name: mean_ssb_over_ssb_msy
  of: ssb
  relative_to: ssb_msy
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: high
  condition_last: false
- name: min_ssb_over_ssb0
  of: ssb
  relative_to: ssb0
  over_years: min
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: high
  condition_last: false
- name: mean_f_over_f_msy
  of: f
  relative_to: f_msy
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: low
  condition_last: false
- name: p_green
  of: green
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: high
  condition_last: false
- above: 0.4 * ssb_msy
  name: p_above_ssb_limit
  of: ssb
  over_years: mean
  over_replicates: mean
  first: years
  over_models: pooled
  prefer: high
  condition_last: false
kobe:
  periods: []
  objectives: []
  statistics: []
output: {sample: 1, quantile_replicates: 2000}
