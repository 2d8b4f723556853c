"""Each kind of study, from scenario to result tables; tuning and search."""
