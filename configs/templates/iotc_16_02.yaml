# A procedure in the form of IOTC Resolution 16/02 (skipjack):
#   limit = I × Etarg × B, with I = (B/B0 − 0.1) / 0.3 held between 0 and 1.
#
# How it differs from the official procedure:
# - The resolution takes B, B0 and Etarg from a stock assessment. Here B and B0 are the true values with
#   error, and Etarg is one fixed number: yield divided by SSB at an SSB of 0.4 B0, read from equilibrium.csv.
# - Its cap is 900,000 t. This invented stock is far smaller, and so is the cap.
# - It exempts subsistence fisheries from a closure. Here a closure is complete.
# - It does not state the lags. The lags here are assumed.
extends: basic.yaml
title: The form of IOTC Resolution 16/02 (skipjack)

errors:
  reference_points:
    ssb0: {sigma: 0.1, autocorrelation: 0.9}

strategies:
  - name: iotc_16_02
    rule: hockey_stick
    harvest_rate: 0.187              # Etarg
    ssb_limit: 0.1 * ssb0
    ssb_trigger: 0.4 * ssb0
    timing: {cycle: 3, data_lag: 1, management_lag: 1}
    limits: {max_rise: 0.3, max_fall: 0.3, cap: 3000, closure_overrides: true}

statistics: [iotc]                   # the commission's 16 performance statistics
selection: null
tuning: null
