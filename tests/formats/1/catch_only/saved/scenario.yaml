format: 1
study: catch_only
title: An invented series
notes: []
seed: 1
published: []
catches:
  gaps: refuse
  values:
    Snapper:
      2001: 100.0
      2002: 180.0
      2003: 260.0
      2004: 390.0
      2005: 520.0
      2006: 700.0
      2007: 880.0
      2008: 1010.0
      2009: 950.0
      2010: 860.0
      2011: 740.0
      2012: 690.0
      2013: 610.0
      2014: 640.0
      2015: 600.0
species:
- name: Snapper
  k: 0.3
  b: 3.0
  outside_msy: {value: 700.0, source: invented}
alpha: {max: 10.0, decimals: 3}
overfishing: f_above_f_msy
