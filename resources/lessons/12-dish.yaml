format: 2
title: "DISH: reward distance, not gain"
steps:
  - title: One change
    runs: [jso, dish]
    function: cec2017:12
    dim: 50
    look: recipes
    text: In jSO a success counts by how much it gained, which favours quick descents. In DISH (Viktorin et al. 2019) it counts by how far it moved. That is the only difference.

  - title: The same successes, weighed twice
    runs: jso
    at: 10%
    slot: 1
    look: write
    text: |
      This is one of jSO's writes. The lower table shows what other weights would have made of the very same successes.
      Read its column "mean F". Gain gives 0.51 and distance 0.53, because a trial with a large F moves far. As jSO moves a slot only halfway to the mean, M_F differs by half as much.
    claims:
      - 0.5 < F_by_gain of 1 < 0.52
      - 0.52 < F_by_distance of 1 < 0.54

  - title: A small push, many times
    runs: [jso, dish]
    look: diversity, memories
    text: In DISH, every write pushes M_F up by a little, as that one would have.
    predict: After 30% of the budget, how wide is DISH's population beside jSO's?
    choices: [Narrower, About the same, About three times as wide]
    correct: 3
    until: 30%
    zoom: 35%
    answer: Its M_F is only a little higher, 0.56 against 0.50. But each generation contracts a little less, and that compounds.
    claims:
      - 2.5 * diversity of 1 < diversity of 2 < 3.5 * diversity of 1
      - 0.48 < M_F of 1 < 0.52
      - 0.54 < M_F of 2 < 0.58

  - title: Later, not never
    look: diversity, convergence
    until: end
    text: DISH still converges within the budget. The rings mark where each population first forms a tight cluster, and DISH's comes later. It has spent more of the budget on exploring. Here the two end alike, and one run cannot tell whether exploring pays.
    claims: diversity of 2 < 0.01 * diversity of 2 at start

  - title: In fewer dimensions
    dim: 10
    look: diversity
    text: These are the same two algorithms and the same function, in 10 dimensions in place of 50.
    predict: After 30% of the budget, is DISH's population still three times as wide?
    choices: ["Yes", "No"]
    correct: 2
    until: 30%
    zoom: 35%
    answer: The two are close. The paper, too, finds that distance pays mostly in higher dimensions.
    claims: 0.7 * diversity of 1 < diversity of 2 < 1.6 * diversity of 1 on 4 of 5 seeds

  - title: Lend it to L-SHADE
    runs: l-shade
    function: cec2017:1
    dim: 30
    budget: 100000
    until: 30%
    zoom: 35%
    text: Does the push work without jSO's timetable?
    try: Scroll the set-up panel down to Weights, change them, and press Run. After 30% of the budget, its population must be twice as wide as before.
    goal: diversity at 30% > 2 * diversity of 1 at 30% on 4 of 5 seeds
    may_change: weights
    solution: l-shade(weights=distance)
    hints: Equal weights stop rewarding gain, but that is not enough. Which weights favour a large F?
    explanation: Distance weights raise M_F here too. The paper calls this variant DbL_SHADE. Its error is higher for now, which is the price of exploring.
