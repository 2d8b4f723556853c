format: 1
study: catch_only
title: An invented series
catches: {file: catches.csv}
species:
- name: Snapper
  k: 0.3
  b: 3.0
  outside_msy: {value: 700, source: invented}
