# The bigeye study of Tong, Chen & Chen (2013) as its text describes it: errors of the stated size, and
# statistics taken in each replicate.
extends: bigeye_tong2013.yaml
title: Indian Ocean bigeye tuna, with errors as described (Tong, Chen & Chen 2013)
notes:
  - >-
    With the errors and statistics that the paper's text describes, the risk of SSB below SSBmsy is well above 0
    for CC_9, QCC_11 and CE_0.4, where the paper prints 0.000. bigeye_tong2013.yaml reproduces its table.

errors:                              # stated
  recruitment: {sigma: 0.3, bias: 1}
  ssb_estimate: {sigma: 0.15, bias: 1}
  implementation: {sigma: 0.2, bias: 1}

statistics:
  - mean_catch
  - catch_cv
  - mean_ssb
  - {name: lowest_ssb, of: ssb, over_years: min, prefer: high}
  - {name: p_below_ssb_msy, of: ssb, below: ssb_msy, prefer: low}
  - {name: p_below_half_ssb_msy, of: ssb, below: 0.5 * ssb_msy, prefer: low}
  - mean_f

published: []
