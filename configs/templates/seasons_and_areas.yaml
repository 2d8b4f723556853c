# An invented stock with seasons, areas and discards. The young live inshore, and move offshore as they grow.
# Weights are in kg, lengths in cm, biomass and catch in tonnes, and M and F per year. See docs/structure.md.
format: 1
title: A stock with seasons, areas and discards
replicates: 500
years: {first: 2025, last: 2049}

seasons: 4                           # four equal seasons. Or list their lengths, such as [0.25, 0.5, 0.25]
areas: [inshore, offshore]

stock:
  ages: {first: 0, last: 10}
  natural_mortality: [0.8, 0.5, 0.35, 0.3, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25]
  length: {curve: von_bertalanffy, l_infinity: 80, k: 0.25, t0: -0.5}   # the fish grow from season to season
  length_cv: 0.1                     # length varies within an age, and the fleets select by length
  weight: {curve: length_weight, a: 1.0e-5, b: 3}
  maturity: {curve: logistic, of: length, at_50: 45, at_95: 51}
  spawning_time: 0.25                # at the start of the second season
  recruitment:
    model: beverton_holt
    r0: 50000000
    steepness: 0.75
    settlement: {season: 3, area: inshore}   # or a list of such entries, each with a share
  movement:                          # at the end of each season; the fish that do not move stay
    inshore:
      offshore: {curve: logistic, at_50: 2.5, at_95: 4, maximum: 0.4}
    offshore:
      inshore: {by_season: {1: 0.3, other: 0.02}}   # adults come in to spawn
  initial: {depletion: 0.35}

fleets:
  trawl:
    area: offshore
    share: 0.7                       # spread over the seasons by their lengths
    selectivity: {curve: logistic, of: length, at_50: 35, at_95: 45}
    retention: {curve: logistic, of: length, at_50: 40, at_95: 43}   # a minimum landing size
    discard_mortality: 0.8
  nets:
    area: inshore
    share: {by_season: {1: 0.05, 2: 0, 3: 0.15, 4: 0.1}}   # closed during spawning
    selectivity: {curve: dome, of: length, peak: 45, left_width: 7, right_width: 12}
  shrimpers:                         # bycatch that the TAC does not control
    area: inshore
    fixed: {f: 0.1}
    selectivity: {curve: dome, of: length, peak: 20, left_width: 5, right_width: 6}
    retention: 0

allocation: catch                    # the shares are quotas, by fleet and season
tac_on: landings                     # the TAC and MSY count landings only, not dead discards
f_ages: [2, 6]

errors:
  recruitment: {sigma: 0.5, autocorrelation: 0.3}
  ssb_estimate: {sigma: 0.2}

strategies:
  - {name: quota, rule: constant_catch, catch: 0.9 * msy}
  - name: ramp
    rule: hockey_stick
    f: f_msy
    ssb_limit: 0.1 * ssb0
    ssb_trigger: 0.4 * ssb0
    limits: {max_rise: 0.2, max_fall: 0.2}
  # Other measures, which docs/measures.md explains. Remove the # to try them.
  # - {name: less_effort, rule: constant_effort, effort: 0.8}   # 80% of each fleet's F at the start
  # - {name: by_fleet, rule: constant_by_fleet, catch: {trawl: 0.5 * msy, nets: 0.3 * msy}}
  # - name: package
  #   rule: constant_catch
  #   catch: 0.9 * msy
  #   measures:
  #     shares: {nets: 0.2}          # the trawl takes the rest
  #     effort_cap: 1.1              # a fleet stops at this effort, even with quota left
  #     size_limit: {trawl: 45}      # shorter fish are discarded
  #     closures:                    # half of the closed quota moves to other seasons
  #       spawning: {seasons: [1], areas: [inshore], displaced: 0.5}

statistics:
  - {name: mean_landings, of: landings, prefer: high}
  - {name: mean_discards, of: discards, prefer: low}
  - p_green
  - aav
  - {name: inshore_ssb, of: ssb_in_inshore}
  # Dynamic SSB0 is the SSB that the same replicate would have without any fishing.
  - {name: p_depleted, of: ssb, relative_to: dynamic_ssb0, below: 0.2, prefer: low}
