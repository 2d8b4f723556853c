# Advice from invented data, checked against the structured stock's results.
extends: ../structured/scenario.yaml
