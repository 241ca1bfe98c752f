format: 1
title: "DISH: reward distance, not gain"
steps:
  - title: One change
    runs: [jso, dish]
    function: cec2017:12
    dim: 50
    look: recipes, population
    text: |
      In jSO a success counts by how much it gained, which favours quick descents. In DISH (Viktorin et al. 2019) it counts by how far it moved. That is the only difference.

  - title: The same successes, weighed twice
    runs: jso
    at: 10%
    zoom: 12%
    slot: 1
    look: write, memories
    text: |
      This is one of jSO's writes. The table shows what other weights would have made of the very same successes.
      Distance gives a larger mean F than gain does, because a trial with a large F moves far.
    claims: F_by_distance of 1 > F_by_gain of 1

  - title: A small push, many times
    runs: [jso, dish]
    look: diversity, memories
    text: Every write gets that small push.
    predict: After 30% of the budget, how wide is DISH's population beside jSO's?
    choices: [Narrower, About the same, Over twice as wide]
    correct: 3
    until: 30%
    zoom: 35%
    answer: |
      Its F memory is higher by less than 0.1. But each generation contracts a little less, and that compounds.
    claims:
      - diversity of 2 > 2 * diversity of 1
      - 0 < M_F of 1 < M_F of 2 < 0.58
      - M_F of 1 > 0.48

  - title: Later, not never
    look: convergence, diversity
    until: end
    text: |
      DISH still converges within the budget: its population ends under a hundredth as wide as it began. It has only spent more of the budget on exploring. The paper finds that this pays mostly in higher dimensions.
    try: Run DISH at dimension 10, and use Compare with to add jSO. Is there still a gap?
    claims: diversity of 2 < 0.01 * diversity of 2 at start
