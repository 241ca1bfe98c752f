format: 1
title: "jSO: explore first, exploit later"
steps:
  - title: A timetable on top of learning
    runs: jso
    function: cec2017:12
    dim: 30
    look: schedules
    until: end
    text: |
      Learning from success is short-sighted. jSO (Brest et al. 2017) is L-SHADE with a timetable that overrules it.
      F is capped at 0.7 for 60% of the budget, and CR starts with a floor of 0.7. The step towards pbest is scaled by Fw, which rises from 0.7 F to 1.2 F, while p falls from 0.25 to about half of that.
    claims:
      - greatest F_max of 1 from start to 60% <= 0.7
      - least CR_min of 1 from start to 25% >= 0.7
      - Fw_ratio of 1 at generation 1 = 0.7
      - Fw_ratio of 1 = 1.2
      - 0.24 < p of 1 at generation 1 <= 0.25
      - 0.12 < p of 1 < 0.13

  - title: One slot never learns
    at: 50%
    slot: 5
    look: memories
    text: |
      The last slot of each memory is pinned at 0.9. Whatever the others learn, about one trial in five still draws a large F and a large CR. If those start to succeed, the other slots can follow.

  - title: Against L-SHADE
    runs: [jso, l-shade]
    look: diversity, convergence
    text: This hybrid function gives different groups of its 30 variables different shapes.
    predict: Whose population is wider after a fifth of the budget?
    choices: [jSO's, L-SHADE's]
    correct: 1
    until: 20%
    zoom: 25%
    answer: It is over three times as wide, and its error is still the higher one. jSO is in no hurry.
    claims:
      - diversity of 1 > 3 * diversity of 2
      - error of 1 > error of 2

  - title: The reward for waiting
    look: convergence, diversity
    seeds: 7
    until: end
    text: L-SHADE settles early. jSO passes it, and its median over 7 seeds ends less than half as high.
    try: Turn off Stage limits under Settings, and run it. How much of the lead is left?
    claims: 2 * q2 error of 1 < q2 error of 2
