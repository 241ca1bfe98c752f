format: 2
title: "FD-DE: other weights, and a restart"
steps:
  - title: Weights by deviation
    runs: fd-de
    function: cec2017:5
    dim: 30
    at: 25%
    look: write
    text: |
      SHADE weighs a success by its gain, so the largest gains rule. FD-DE (Meng et al. 2023) favours the unusual ones instead. It takes the gap between a gain and the generation's mean change, and divides that by the gain.
      Dividing by a small gain gives a large weight. That is why the dot near F = 0, whose step was tiny, is so large.
      FD-DE lets CR pass 1, which acts as 1.

  - title: Counting failures
    at: start
    look: signals, convergence
    until: end
    text: |
      Each member counts its failures since its last success, and the blue line is their sum. When it passes the green limit, and the population fills little of the box, there is a restart. Members then copy random coordinates from each other.
      The four triangles are restarts. The diamonds are generations in which FD-DE adds noise.
    claims: total restart of 1 = 4

  - title: Does it help?
    runs:
      - fd-de(name=with restarts)
      - fd-de(restart=off, name=without)
    look: convergence
    seeds: 5
    text: A restart accepts the mixed points whatever their values, so it can spoil even the best member.
    predict: On this turned Rastrigin function, which has the lower median over five seeds?
    choices: [With restarts, Without]
    correct: 1
    until: end
    answer: A stuck population has little to lose, and mixing gives its members new places from which to descend.
    claims: 1.3 * q2 error of 1 < q2 error of 2

  - title: Forbidden ground
    runs: fd-de(pop_size=30)
    formula: x^2 + y^2
    bounds: -5:5
    constraints: x + y >= 3
    dim: 2
    budget: 1500
    look: population
    text: Real designs have constraints. Here x1 + x2 must be at least 3, and the hatched points are infeasible. A feasible point beats an infeasible one, and of two infeasible points the nearer to feasible wins.
    predict: The bowl is lowest in the middle. Where do the members end?
    choices: [In the middle, On the edge of the hatching, Well clear of it]
    correct: 2
    until: end
    answer: The best design is the one that only just meets the constraint.
    claims: 4.5 <= best of 1 < 4.51 on all 5 seeds

  - title: A real design
    runs: fd-de
    function: spring
    dim: 3
    budget: 30000
    look: convergence
    until: end
    text: The paper also seeks the lightest spring that meets four constraints. FD-DE ends about 0.000002 above the best known weight, 0.0126652.
    claims: 1e-6 < error of 1 < 5e-6
    try: Choose another algorithm and press Run. Find one that reliably gets within 0.000001.
    goal: error < 1e-6 on 7 of 10 seeds
    solution: l-shade
    hints:
      - The problem has only three coordinates and one valley.
      - Try an older, simpler algorithm.
    explanation: L-SHADE does it, and classic DE mostly does too. Parts that help in 30 dimensions need not help in three.
