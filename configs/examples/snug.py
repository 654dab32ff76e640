"""A blocking strategy: take the middle switch whose fuller link has the least room to spare."""
import os
import sys

middle = int(os.environ["CLOSFAB_MIDDLE"])

for line in sys.stdin:
    word, *numbers = line.split()
    if word == "call":  # this rule has no use for "end"
        _id, _ingress, _egress, rate, *room = map(int, numbers)
        fitting = [(spare, m) for m, spare in enumerate(map(min, room[:middle], room[middle:])) if spare >= rate]
        sys.stdout.write(f"{min(fitting)[1] if fitting else -1}\n")
        sys.stdout.flush()
