# The two known worst cases: one needs 2n−1, the other about 5n/4
name: worst-cases
kind: sizing
trials: 1               # these call sets are not random
fabric:
  ports: {from: 2, to: 9}   # for worst-load, this n is the load
traffic:
  pattern: [worst-load, worst-ports]
strategies: [feige-singh, first-fit, feige-singh-tight, exact]
