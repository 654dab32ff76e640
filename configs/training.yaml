# A training step on 1,024 GPUs: its time against the number of spines
name: training
kind: collective
seed: 1
trials: 5
queue_pairs: 4
fabric:
  ports: 32                    # GPUs on each leaf
  switches: 32                 # leaves
  middle: [8, 12, 16, 20, 24, 28, 32]
  speed: 400G
  server: 8                    # GPUs that reach each other without the fabric
  rails: true
traffic:
  placement: random            # of whole servers; or packed
  jobs:
    - name: train
      hosts: 1024
      phases:                  # one after another
        - {collective: all-to-all, group: 16, bytes: 256MB}
        - {compute: 50ms}
        - {collective: ring-allreduce, group: 32, stride: 32, bytes: 1GB}
strategies: [ecmp, d-mod-k, spray, best]
