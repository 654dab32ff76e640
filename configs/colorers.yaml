# Each colorer on a live fabric: the middle switches that it needs, and the calls that it moves
name: colorers
question: On the same calls, how many middle switches does each colorer need to lose none, and how many calls does it move for that?
kind: blocking
seed: 1
trials: 10
arrivals: 20000
fabric:
  ports: 8
  switches: 8
  middle: [8, 9, 10, 11, 12, 13, 14, 15, 18]   # 15 is 2n−1, and 18 is ⌈2.25n⌉
traffic:
  load: 1               # the ports are offered all that they can carry
  hunt: true
  rates: sonet
strategies: [first-fit, melen-turner, feige-singh, feige-singh-tight, first-fit-decreasing, best-fit-decreasing, best, rearrange]
