# The sensitivity analysis of Tong, Chen & Chen (2013), their Figure 5: the five chosen strategies under three
# levels of steepness and three of R0, all from the same starting numbers.
extends: bigeye_tong2013.yaml
title: Indian Ocean bigeye tuna, sensitivity to recruitment (Tong, Chen & Chen 2013)
notes:
  - The nine models are cases, not a distribution. Read each by itself; `all` only averages them.
  - Errors are as small as in bigeye_tong2013.yaml, and every model keeps the stated reference points.

operating_models:                    # stated
  name: "h {steepness}, R0 {r0}"
  grid:
    stock.recruitment.r0: [23973000, 47946000, 71919000]
    stock.recruitment.steepness: [0.55, 0.75, 0.95]

strategies:
  - {name: CF_0.3, family: CF, rule: constant_f, f: 0.3}
  - {name: CC_9, family: CC, rule: constant_catch, catch: 90000, close_above_f: 5}
  - {name: QCC_11, family: QCC, rule: quasi_constant_catch, catch: 110000,
     ssb_limit: 0.5 * ssb_msy, ssb_trigger: ssb_msy}
  - {name: CE_0.4, family: CE, rule: constant_escapement, fraction: 0.4, ssb_limit: 0.5 * ssb_msy}
  - {name: SD_a, family: SD, rule: status_dependent, f_limit: f_msy, f_target: 0.75 * f_msy,
     ssb_limit: 0.5 * ssb_msy, ssb_trigger: ssb_msy}

selection: null
published: []
