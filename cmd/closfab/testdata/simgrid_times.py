"""Time the output of `closfab time --out` again in SimGrid, on the same paths.

    simgrid_times.py LINKS.csv TIMED.csv each|last

It prints the worst relative difference in the finish of each flow, or of the last. No flow may have an after.
`last` is for flows that start together. It needs no thread for each, so it is the fair one to time.
There is no latency, since SimGrid would weigh each flow's share by it.
"""
import csv
import sys

import simgrid

links_path, timed_path, which = sys.argv[1:]
plain_max_min = ["network/model:CM02", "network/crosstraffic:0", "network/TCP-gamma:0", "surf/precision:1e-15", "maxmin/precision:1e-12"]
engine = simgrid.Engine(["simgrid", "--log=root.thres:critical", *("--cfg=" + setting for setting in plain_max_min)])
zone = simgrid.NetZone.create_full_zone("fabric")

speeds, above, links, hosts = {}, {}, {}, {}
for cable in csv.DictReader(open(links_path)):
    lower, upper = cable["lower"], cable["upper"]
    speeds[lower, upper] = speeds[upper, lower] = float(cable["capacity"].removesuffix("G")) * 1e9 / 8
    above[lower] = upper


def link(hop):
    if hop not in links:
        links[hop] = zone.create_link(">".join(hop), speeds[hop]).seal()
    return simgrid.LinkInRoute(links[hop])


def host(name):
    if name not in hosts:
        hosts[name] = zone.create_host(name, 1e9).seal()
    return hosts[name]


flows = list(csv.DictReader(open(timed_path)))
for flow in flows:
    src, dst = flow["src"], flow["dst"]
    crossed = [flow[column] for column in ("middle", "top", "far_middle") if flow.get(column)]
    walk = [src, above[src], *crossed, above[dst], dst] if crossed else [src, above[src], dst]
    zone.add_route(host(src).netpoint, host(dst).netpoint, None, None, [link(hop) for hop in zip(walk, walk[1:])], False)
zone.seal()
errors = []


def send(flow):
    simgrid.this_actor.sleep_until(float(flow.get("start") or 0))
    simgrid.Comm.sendto(hosts[flow["src"]], hosts[flow["dst"]], int(flow["bytes"]))
    errors.append(abs(float(flow["finish"]) / simgrid.Engine.clock - 1))


def send_all():
    for comm in [simgrid.Comm.sendto_async(hosts[flow["src"]], hosts[flow["dst"]], int(flow["bytes"])) for flow in flows]:
        comm.wait()
    errors.append(abs(max(float(flow["finish"]) for flow in flows) / simgrid.Engine.clock - 1))


if which == "last":
    simgrid.Actor.create("sender", hosts[flows[0]["src"]], send_all)
else:
    for flow in flows:
        simgrid.Actor.create("sender", hosts[flow["src"]], send, flow)
engine.run()
assert len(errors) == (1 if which == "last" else len(flows))
print(max(errors))
sys.exit(max(errors) > 1e-6)
