name: series
kind: congestion
seed: 1
strategies: [least-loaded, best]
steps: 20000
fabric:
  links: "/study/links.csv"
traffic:
  pattern: file
  file: "/study/day*.csv"
  format: auto
  decimal: auto
  split: false
  folded: false
charts:
  format: [svg]
