# Chang, Hsu and Liu (2001). Management implication on Indian Ocean albacore from simple yield
# analysis incorporating parameter uncertainty. Fisheries Research 51: 1-10.
# Every input is stated in the paper, unless it is marked as derived. None is calibrated.
study: yield_per_recruit
title: Indian Ocean albacore, yield per recruit under uncertainty (Chang, Hsu and Liu 2001)
notes:
  - Yield per recruit takes recruitment as constant, so it says nothing about recruitment overfishing.
seed: 1
replicates: 4000

distributions:
  - name: triangular
    c: {distribution: triangular, low: 0.20, mode: 0.27, high: 0.46}
    e: {distribution: triangular, low: 0.41, mode: 0.68, high: 0.88}
    m_over_k: {distribution: triangular, low: 1.27, mode: 2.0, high: 2.58}
  - name: uniform  # the modes serve only as the centres of narrowing and of the advice
    c: {distribution: uniform, low: 0.20, mode: 0.27, high: 0.46}
    e: {distribution: uniform, low: 0.41, mode: 0.68, high: 0.88}
    m_over_k: {distribution: uniform, low: 1.27, mode: 2.0, high: 2.58}

changes:  # the paper gives the ranges, but not the step
  delta_e: {first: -0.3, last: 0.3, step: 0.01}
  delta_c: {first: 0, last: 0.6, step: 0.01}

criteria: {min_mean: 30, min_p_positive: 0.95, max_p_infeasible: 0.05}
relaxed_criteria:  # what the paper falls back on for uniform inputs
  - {name: gain of 25%, min_mean: 25}
  - {name: 90% positive, min_p_positive: 0.90}

chosen_changes:
  - {delta_e: 0.1, delta_c: 0}  # Figure 1
  - {delta_e: 0.1, delta_c: 0.2}
narrowing: {delta_e: 0.1, delta_c: 0.2, fractions: [1, 0.75, 0.5, 0.25, 0.01]}  # Table 2

l_infinity: 167.4  # cm; derived: the mean of the three estimates in Table 1 that the authors trust
natural_mortality: 0.22  # derived: the most likely M/K, 2.0, times the most likely K, 0.11

published:
  - title: Figure 1
    file: published/albacore_chang2001_figure1.csv
    table: yield_change
    absolute_tolerance: {mean: 0.9, sd: 0.65, p_positive: 0.037}  # 3 standard errors of the paper's 600 draws
  - title: Figures 4 and 5
    file: published/albacore_chang2001_region.csv
    table: acceptable_region
    absolute_tolerance: 0.025  # the paper gives the main region to the nearest 0.05
  - title: Table 2
    file: published/albacore_chang2001_table2.csv
    table: narrowing
    tolerance: 0.05  # the paper's three runs of one case differ by this much
