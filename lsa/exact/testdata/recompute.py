"""Print the semidefinite bound that the multipliers on standard input give."""

import json
import sys

import numpy as np

proof = json.load(sys.stdin)
n = len(proof["Unaries"]) + 1

# E = z'Qz with z = (1, labels), and z = Ts for spins s whose first is +1.
q = np.diag([proof["Constant"]] + proof["Unaries"])
for pair in proof["Pairs"]:
    q[pair["P"] + 1, pair["Q"] + 1] += pair["W"]
t = -np.eye(n) / 2
t[:, 0] = 0.5
t[0, 0] = 1
m = t.T @ (q + q.T) @ t / 2

# An odd number of spins cannot add up to 0, so ((b's)^2 - 1)/2 >= 0.
bound = 0.0
for literals, multiplier in zip(proof["Literals"], proof["Lambdas"]):
    assert len(literals) % 2 == 1 and multiplier >= 0
    nodes, odd = np.divmod(literals, 2)
    b = 1 - 2 * odd
    np.subtract.at(m, np.ix_(nodes, nodes), multiplier / 2 * np.outer(b, b))
    bound += multiplier / 2

# For any y, s'Ms >= sum(y) + n times the least eigenvalue of M - diag(y).
spins = np.array(proof["Spins"])
y = spins * (m @ spins)
print(repr(float(bound + y.sum() + n * np.linalg.eigvalsh(m - np.diag(y))[0])))
