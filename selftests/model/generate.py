#!/usr/bin/env -S python3 -B
# SPDX-License-Identifier: GPL-2.0
"""Write generated traces, and expected.tsv with the model's counts on them, to a folder."""
import argparse
import pathlib
import random

import policies

# The page at each time, given a source of random numbers below a bound
WORKLOADS = {
    "uniform": lambda now, below: below(100),
    "skewed": lambda now, below: below(1 + below(1 + below(300))),
    "loop": lambda now, below: now % 45 if below(20) else 45 + below(10),
    "phases": lambda now, below: now // 400 * 15 + below(30),
    "scans": lambda now, below: 100 + now % 500 if now % 300 > 200 else below(25),
    "sparse": lambda now, below: 450 + below(1 + below(150)) if below(3) else 37 * below(400),
    "shifts": lambda now, below: 99 + now if now % 200 < 120 else below(2 + now // 200 * 7 % 30),
    "wide": lambda now, below: below(1 + below(1 + below(3000))),
}


def make_trace(name, references):
    dice = random.Random(name)

    # Of the generator's methods, only random() is the same in every version of Python.
    def below(bound):
        return int(dice.random() * bound)

    return [(WORKLOADS[name](now, below), below(4) == 0) for now in range(references)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=pathlib.Path)
    parser.add_argument("--references", type=int, required=True)
    parser.add_argument("--frames", type=int, nargs="+", required=True)
    parser.add_argument("--workloads", nargs="+", choices=WORKLOADS, required=True)
    parser.add_argument("--policies", nargs="+", default=policies.POLICIES,
                        help="with their parameters, as in --policy")
    options = parser.parse_args()

    options.folder.mkdir(parents=True, exist_ok=True)
    with open(options.folder / "expected.tsv", "w") as table:
        print("trace", "policy", "frames", "references", "misses", "writebacks", sep="\t",
              file=table)
        for workload in options.workloads:
            trace = make_trace(workload, options.references)
            (options.folder / workload).write_text(
                "".join(f"{page} {'W' if is_write else 'R'}\n" for page, is_write in trace))
            for policy in options.policies:
                for frames in options.frames:
                    print(workload, policy, frames, len(trace),
                          *policies.count(policy, frames, trace), sep="\t", file=table)


main()
