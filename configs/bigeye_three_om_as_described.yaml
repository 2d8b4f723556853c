# The three-model bigeye study of Tong, Kolody, Chen & Chen as its text describes it: errors of the stated size.
extends: bigeye_three_om.yaml
title: Indian Ocean bigeye tuna on three operating models, with errors as described (Tong, Kolody, Chen & Chen)
notes:
  - >-
    With the errors that the paper's text describes, catch under the CE rules varies about twice as much as in
    its Table 5. bigeye_three_om.yaml follows that table.
  - Selectivity and starting numbers are those calibrated for bigeye_three_om.yaml.
  - The mean over the models hides the collapse of the low one under constant catch. Read each model's results.

errors:
  recruitment: {sigma: 0.6, bias: 1}   # stated
  ssb_estimate: {sigma: 0.15}          # assumed, as in Tong, Chen & Chen (2013)

operating_models:                      # stated: bias_SSB
  low: {errors: {ssb_estimate: {bias: 0.907}}}
  medium: {errors: {ssb_estimate: {bias: 1}}}
  high: {errors: {ssb_estimate: {bias: 1.198}}}

published: []
