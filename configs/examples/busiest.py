"""A sizing strategy: large calls between busy switches go first, each on the lowest middle switch that fits."""
import csv
import sys
from collections import Counter
from fractions import Fraction
from itertools import count

calls = list(csv.DictReader(sys.stdin))
rate = lambda call: Fraction(call["rate"])  # exact, for 1/3 as for 0.1
ends = lambda call: (("in", call["ingress"]), ("out", call["egress"]))

total = Counter()
for call in calls:
    for end in ends(call):
        total[end] += rate(call)

load = Counter()
for call in sorted(calls, key=lambda call: -rate(call) * sum(total[end] for end in ends(call))):
    most = 1 - rate(call)
    call["middle"] = next(m for m in count() if all(load[end, m] <= most for end in ends(call)))
    for end in ends(call):
        load[end, call["middle"]] += rate(call)

out = csv.DictWriter(sys.stdout, ["ingress", "egress", "rate", "middle"])
out.writeheader()
out.writerows(calls)
