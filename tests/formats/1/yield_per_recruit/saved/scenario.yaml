format: 1
study: yield_per_recruit
title: A small grid of changes
notes: []
seed: 1
published: []
replicates: 100
distributions:
- name: triangular
  c: {distribution: triangular, low: 0.2, mode: 0.27, high: 0.46}
  e: {distribution: triangular, low: 0.41, mode: 0.68, high: 0.88}
  m_over_k: {distribution: triangular, low: 1.27, mode: 2.0, high: 2.58}
  correlations: []
- name: uniform
  c: {distribution: uniform, low: 0.2, mode: 0.27, high: 0.46}
  e: {distribution: uniform, low: 0.41, mode: 0.68, high: 0.88}
  m_over_k: {distribution: uniform, low: 1.27, mode: 2.0, high: 2.58}
  correlations: []
changes:
  delta_e: {first: -0.1, last: 0.1, step: 0.1}
  delta_c: {first: 0.0, last: 0.4, step: 0.2}
criteria: {min_mean: 30.0, min_p_positive: 0.95, max_p_infeasible: 0.05}
relaxed_criteria:
- {name: gain of 25%, min_mean: 25.0}
- {name: 90% positive, min_p_positive: 0.9}
chosen_changes:
- {delta_e: 0.1, delta_c: 0.0}
- {delta_e: 0.1, delta_c: 0.2}
narrowing:
  delta_e: 0.1
  delta_c: 0.2
  fractions: [1.0, 0.75, 0.5, 0.25, 0.01]
l_infinity: 167.4
natural_mortality: 0.22
