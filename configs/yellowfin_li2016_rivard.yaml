# The yellowfin study of Li, Wang & Tian (2016) with the Rivard weights that its text mentions: the listed weights
# are those in the catch, and weights at the start of the year are derived from them.
extends: yellowfin_li2016.yaml
title: Indian Ocean yellowfin tuna, with Rivard weights (Li, Wang & Tian 2016)
notes:
  - The stock in 2010 is the one calibrated for yellowfin_li2016.yaml, under other weights.

stock:
  catch_weight: [2.84, 14.6, 33.9, 53.1, 73, 80.5, 80.5, 80.5]   # stated
  weight: {curve: rivard}                                        # stated
  spawning_time: 0.5                                             # assumed
