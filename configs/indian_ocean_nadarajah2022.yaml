# Nadarajah and Eide (2022). A simple method of evaluating the state of data-poor fisheries:
# exemplified by major Indian Ocean fisheries. Manuscript, UiT The Arctic University of Norway.
# Every input is stated in the paper, unless it is marked as derived. None is calibrated.
study: catch_only
title: Twenty-five Indian Ocean fisheries, from catches alone (Nadarajah and Eide 2022)
notes:
  - The paper used FAO's release of 2017. FAO revises past years, so a later release gives other figures.

catches:
  file: ../data/Capture_Quantity.csv
  areas: [51, 57]
  years: [1950, 2015]
  how_to_get: >-
    This study needs FAO's global capture statistics, which do not come with mse.
    Download the latest Capture_*.zip from https://www.fao.org/fishery/static/Data/ and unzip it.
    Then put its Capture_Quantity.csv at the path above, or add
    --set catches.file=PATH/Capture_Quantity.csv to the command. An export from FishStatJ also works.

alpha: {decimals: 3}  # derived: Table 2 prints three, and its A values are rounded up

# k, b and the outside estimates are from Table 1. The codes are FAO's.
species:
  - {name: Indian oil sardine, code: IOS, scientific_name: Sardinella longiceps, k: 0.6, b: 2.96}
  - {name: Yellowfin tuna, code: YFT, scientific_name: Thunnus albacares, k: 0.4, b: 2.94,
     outside_msy: {value: 403000, low: 229000, high: 436000, source: IOTC}}
  - {name: Skipjack tuna, code: SKJ, scientific_name: Katsuwonus pelamis, k: 0.8, b: 3.26,
     outside_msy: {value: 563000, low: 480000, high: 699000, source: IOTC}}
  - {name: Indian mackerel, code: RAG, scientific_name: Rastrelliger kanagurta, k: 0.9, b: 3.20}
  - {name: Hilsa shad, code: HIL, scientific_name: Tenualosa ilisha, k: 0.9, b: 2.92}
  - {name: Narrow-barred Spanish mackerel, code: COM, scientific_name: Scomberomorus commerson, k: 0.4, b: 2.95}
  - {name: Kawakawa, code: KAW, scientific_name: Euthynnus affinis, k: 0.4, b: 3.25}
  - {name: Longtail tuna, code: LOT, scientific_name: Thunnus tonggol, k: 0.3, b: 3.00}
  - {name: Short mackerel, code: RAB, scientific_name: Rastrelliger brachysoma, k: 1.6, b: 3.08}
  - {name: Bigeye tuna, code: BET, scientific_name: Thunnus obesus, k: 0.2, b: 3.01,
     outside_msy: {value: 104000, low: 87000, high: 121000, source: IOTC}}
  - {name: Yellowstripe scad, code: TRY, scientific_name: Selaroides leptolepis, k: 1.4, b: 3.04}
  - {name: Torpedo scad, code: HAS, scientific_name: Megalaspis cordyla, k: 0.5, b: 2.75}
  - {name: Indian scad, code: RUS, scientific_name: Decapterus russelli, k: 0.8, b: 3.05}
  - {name: Largehead hairtail, code: LHT, scientific_name: Trichiurus lepturus, k: 0.5, b: 3.14}
  - {name: Swordfish, code: SWO, scientific_name: Xiphias gladius, k: 0.1, b: 3.17,
     outside_msy: {value: 31000, low: 25000, high: 46000, source: IOTC}}
  - {name: Indo-Pacific king mackerel, code: GUT, scientific_name: Scomberomorus guttatus, k: 0.2, b: 2.94}
  - {name: Albacore, code: ALB, scientific_name: Thunnus alalunga, k: 0.2, b: 2.75,
     outside_msy: {value: 39000, low: 34000, high: 44000, source: IOTC}}
  - {name: Bali sardinella, code: SAM, scientific_name: Sardinella lemuru, k: 0.8, b: 3.15}
  - {name: Blue shark, code: BSH, scientific_name: Prionace glauca, k: 0.1, b: 3.24}
  - {name: Black pomfret, code: POB, scientific_name: Parastromateus niger, k: 0.3, b: 2.98}
  - {name: Goldstripe sardinella, code: SAG, scientific_name: Sardinella gibbosa, k: 1.5, b: 2.92}
  - {name: Silver pomfret, code: SIP, scientific_name: Pampus argenteus, k: 1.0, b: 2.94}
  - {name: Indo-Pacific sailfish, code: SFA, scientific_name: Istiophorus platypterus, k: 0.1, b: 2.74,
     outside_msy: {value: 25000, low: 16000, high: 35000, source: IOTC}}
  - {name: Bigeye scad, code: BIS, scientific_name: Selar crumenophthalmus, k: 1.9, b: 3.22}
  - {name: Indian halibut, code: HAI, scientific_name: Psettodes erumei, k: 0.6, b: 3.22}

published:
  - title: Table 2, α
    file: published/indian_ocean_nadarajah2022_alpha.csv
    table: alpha
    absolute_tolerance: 0.02
  - title: Table 2, scores
    file: published/indian_ocean_nadarajah2022_scores.csv
    table: alpha
    absolute_tolerance: 0
  - title: Table 3, categories
    file: published/indian_ocean_nadarajah2022_status.csv
    table: status
    absolute_tolerance: 0
  - title: Table 3, shares of the catch
    file: published/indian_ocean_nadarajah2022_categories.csv
    table: categories
    absolute_tolerance: {species_count: 0, catch_share: 0.02}
