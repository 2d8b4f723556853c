# The three-model bigeye study of Tong, Kolody, Chen & Chen as its text describes it: errors of the stated size,
# and each model's bias in F.
extends: bigeye_three_om.yaml
title: Indian Ocean bigeye tuna on three operating models, with errors as described (Tong, Kolody, Chen & Chen)
notes:
  - >-
    With the errors that the paper's text describes, catch under the CE rules varies about twice as much as in
    its Table 5. bigeye_three_om.yaml follows that table.
  - Selectivity and starting numbers are those calibrated for bigeye_three_om.yaml.
  - The mean over the models hides the collapse of the low one under constant catch. Read each model's results.

errors:
  recruitment: {sigma: 0.6}          # stated
  ssb_estimate: {sigma: 0.15}        # assumed, as in Tong, Chen & Chen (2013)
  implementation: {applies_to: f}    # stated: catch limits are taken exactly

# Those of bigeye_three_om.yaml, with the stated bias_F added. A list is replaced whole, so they are repeated.
operating_models:
  - name: low
    stock:
      natural_mortality: [0.74, 0.42, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32]
      recruitment: {r0: 71105000, ssb0: 1610510, steepness: 0.55}
      initial:
        numbers: [24680000, 13020000, 7441000, 5007000, 1694000, 1816000, 2326000, 1454000,
                  932500, 609600, 402700, 267200, 177600, 118100, 78490, 155700]
    fleets:
      longline: {share: 0.459119}
      free_school: {share: 0.031447}
      log_sets: {share: 0.463312}
      other: {share: 0.046122}
    history: [{year: 2009, f: 0.477}]
    reference_points: {ssb0: 1610510, msy: 87723, ssb_msy: 574016}
    errors: {implementation: {bias: 1.434}, ssb_estimate: {bias: 0.907}}

  - name: medium
    stock:
      natural_mortality: [0.925, 0.525, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4]
      recruitment: {r0: 110381700, ssb0: 1103270, steepness: 0.75}
      initial:
        numbers: [46160000, 20160000, 10280000, 6289000, 1896000, 1669000, 1942000, 1013000,
                  550100, 308000, 175300, 100500, 57750, 33210, 19090, 25840]
    fleets:
      longline: {share: 0.532051}
      free_school: {share: 0.038462}
      log_sets: {share: 0.348291}
      other: {share: 0.081196}
    history: [{year: 2009, f: 0.468}]
    reference_points: {ssb0: 1103270, msy: 118226, ssb_msy: 320775}
    errors: {implementation: {bias: 1}, ssb_estimate: {bias: 1}}

  - name: high
    stock:
      natural_mortality: [1.11, 0.63, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48, 0.48]
      recruitment: {r0: 170807000, ssb0: 793953, steepness: 0.95}
      initial:
        numbers: [81930000, 29700000, 13560000, 7534000, 2013000, 1456000, 1575000, 684800,
                  314300, 150100, 73340, 36160, 17890, 8854, 4383, 4298]
    fleets:
      longline: {share: 0.564103}
      free_school: {share: 0.042125}
      log_sets: {share: 0.276557}
      other: {share: 0.117215}
    history: [{year: 2009, f: 0.546}]
    reference_points: {ssb0: 793953, msy: 139825, ssb_msy: 171883}
    errors: {implementation: {bias: 0.862}, ssb_estimate: {bias: 1.198}}

published: []
