format: 2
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
      Whatever a trial draws, its F is at most 0.7 for 60% of the budget. That is the cap, in orange. Its CR is at least 0.7 at first, and then 0.6 until halfway. That is the floor, in blue.
    claims:
      - greatest F_max of 1 from start to 60% <= 0.7
      - least CR_min of 1 from start to 25% >= 0.7
      - least CR_min of 1 from start to 50% >= 0.6

  - title: Greed comes late
    text: |
      The step towards pbest has a scale of its own, Fw. In pink, it rises from 0.7 times F to 1.2 times F.
      In green, the share p of leaders falls from 0.25 to 0.125. Both make jSO greedier as the budget runs out.
    claims:
      - Fw_ratio of 1 at generation 1 = 0.7
      - Fw_ratio of 1 = 1.2
      - 0.24 < p of 1 at generation 1 <= 0.25
      - 0.12 < p of 1 < 0.13

  - title: Halfway to the mean
    at: generation 1
    zoom: generation 10
    look: write, memories
    text: |
      SHADE replaces a slot by the successes' mean. jSO moves it only halfway there, so one generation cannot mislead it much. Its learning rate is 0.5.
      In the table's row for M_F, the new value is the average of the old value and the mean.
    claims: writes of 1 = 1

  - title: One slot never learns
    at: 50%
    slot: 5
    look: memories
    text: The last slot of each memory, in grey, is pinned at 0.9. Whatever the others learn, about one trial in five still draws a large F and a large CR. If those start to succeed, the other slots can follow.

  - title: Against L-SHADE
    runs: [jso, l-shade]
    look: diversity, convergence
    text: This test function gives different groups of its 30 coordinates different shapes.
    predict: Whose population is wider after a fifth of the budget?
    choices: [jSO's, L-SHADE's]
    correct: 1
    until: 20%
    zoom: 25%
    answer: It is nearly five times as wide, and its error is still the higher one. The main cause is not the cap or the floor, but the weak early pull towards pbest.
    claims:
      - 4 * diversity of 2 < diversity of 1 < 5.3 * diversity of 2
      - error of 1 > error of 2

  - title: Where the lead comes from
    runs: [jso, l-shade, "jso(stage_limits=off, name=no cap or floor)"]
    look: convergence
    seeds: 5
    text: L-SHADE settles early, and jSO will pass it. A third run is jSO without the cap on F and the floor on CR.
    predict: Over five seeds, how much of jSO's lead does the third run keep?
    choices: [Most of it, None of it]
    correct: 1
    until: end
    answer: L-SHADE's median ends near 1,000, and both others in the low hundreds. jSO's lead comes from several small changes together.
    claims:
      - 700 < q2 error of 2 < 1500
      - q2 error of 1 < 350
      - q2 error of 3 < 350

  - title: When caution costs
    runs: jso
    function: rastrigin
    dim: 10
    budget: 20000
    seed: 2
    look: convergence, memories
    until: end
    sliders: rate_CR
    text: Rastrigin's function needs a low CR. The floor forbids that until halfway, which leaves little time to learn it. On many seeds, as on this one, the budget ends before jSO has found the right dip.
    claims: error of 1 > 0.5 on 6 of 10 seeds
    try: Change the learning rate of CR so that the error falls below 0.1.
    goal: error < 0.1 on 8 of 10 seeds
    may_change: rate_CR
    solution: jso(rate_CR=1)
    hints:
      - Watch M_CR after halfway. How fast does it fall?
      - A rate of 1 replaces the slot, as in SHADE.
    explanation: With a rate of 1, M_CR falls sooner once the floor is lifted. Averaging protects against noise, and pays with time.
