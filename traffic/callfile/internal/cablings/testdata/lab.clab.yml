name: made-up
topology:
  defaults: {kind: linux}
  nodes:
    r1: {group: leaf}
    r2: {group: leaf}
    r3: {labels: {role: spine}}
    client1:
  links:
    - endpoints: ["r1:eth1", "r3:eth1"]
    - type: veth
      endpoints:
        - {node: r3, interface: eth2}
        - {node: r2, interface: eth1}
    - endpoints: ["client1:eth1", "r1:eth2"]
    - endpoints: ["client1:eth2", "r2:eth2"]
    - endpoints: ["r1:eth9", "host:r1"]
    - {type: dummy, endpoint: {node: r1, interface: d0}}
