format: 1
title: "FD-DE: other weights, and a restart"
steps:
  - title: Weights by deviation
    runs: fd-de
    function: cec2017:5
    dim: 30
    at: 25%
    zoom: 30%
    look: write, memories
    text: |
      SHADE weighs a success by its gain. FD-DE (Meng et al. 2023) asks how far that gain lies from the generation's mean change, as a multiple of the gain itself.
      So a small gain can weigh a lot. The table shows what each kind of weight would have written.

  - title: Counting failures
    at: start
    look: signals, convergence
    until: end
    text: |
      Each member counts its failures since its last success. When the sum passes a limit, and the population fills little of the box, there is a restart: members copy random coordinates from each other.
      Each triangle is one. This run has more than two.
    claims: total restart of 1 > 2

  - title: Does it help?
    runs:
      - fd-de(name=with restarts)
      - fd-de(restart=off, name=without)
    look: convergence
    seeds: 7
    text: A restart accepts the mixed points whatever their values, so it can spoil even the best member.
    predict: On this rotated Rastrigin function, which has the lower median over 7 seeds?
    choices: [With restarts, Without]
    correct: 1
    until: end
    answer: A stuck population has little to lose, and mixing gives its members new places from which to descend.
    claims: q2 error of 1 < q2 error of 2

  - title: A real design
    runs: fd-de
    function: spring
    dim: 3
    look: population, convergence
    follow: yes
    until: end
    text: |
      The paper also seeks the lightest spring that meets four constraints. The hatched region breaks at least one.
      A feasible point beats an infeasible one, and of two infeasible points the one that is nearer to feasible wins. The run ends feasible, within 1% of the best known weight, 0.0126652.
    try: Run jSO on the same problem. Which gets closer?
    claims: error of 1 < 0.000126652
