name: own
kind: sizing
seed: 1
trials: 2
strategies: [first-fit, {name: one-each, command: [awk, "{print $0 \",\" (NR == 1 ? \"middle\" : NR - 2)}"], timeout: 1m0s, dir: "/"}]
steps: 10000000
fabric:
  ports: [2, 3]
  switches: 3
traffic:
  pattern: uniform
  rates: uniform
