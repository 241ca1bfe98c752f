format: 2
title: "iLSHADE-RSP: better donors, and jumps"
steps:
  - title: Donors by rank
    runs:
      - lshade-rsp(name=by rank)
      - lshade-rsp(donors=standard, name=uniform)
    function: cec2017:1
    dim: 10
    budget: 30000
    look: convergence, success
    text: In jSO, every member is as likely as any other to be r1 or r2. LSHADE-RSP (Stanovov et al. 2018) picks better members more often. These two runs, in a narrow valley, differ only in that.
    predict: Which is lower halfway through?
    choices: [By rank, Uniform]
    correct: 1
    until: 50%
    zoom: 50%
    answer: Its trials succeed a little more often, and it draws ahead. Choosing by rank is one more kind of greed.
    claims:
      - error of 1 < error of 2 on all 5 seeds
      - mean success_rate of 1 > mean success_rate of 2 on all 5 seeds

  - title: A jump to make up for it
    runs:
      - lshade-rsp(pop_size=30, initial_CR=0.1, rate_CR=0.01, stage_limits=off, name=no jumps)
      - ilshade-rsp(pop_size=30, initial_CR=0.1, rate_CR=0.01, stage_limits=off, alpha=0.4, name=jumps)
    formula: x^2 + y^2
    bounds: -1:1
    dim: 2
    budget: 2000
    at: generation 35
    look: population
    layers: cloud
    text: |
      Both populations, whose CR is held low, have shrunk to a point. The small green dots show where their next trials could land. On the left, all are hidden under the star.
      iLSHADE-RSP (Choi and Ahn 2021) lets a trial jump. The coordinates that it keeps from its target get Cauchy noise, which is mostly small but now and then very large. The plots call such a trial perturbed. On the right, with the noise exaggerated to show it, trials still reach far along the axes.
    claims:
      - diversity of 1 < 0.01
      - diversity of 2 < 0.01

  - title: Do the jumps succeed?
    runs: ilshade-rsp
    function: cec2017:4
    dim: 30
    budget: 300000
    look: signals
    until: 70%
    zoom: 70%
    text: |
      One trial in five is picked to jump, but one with CR = 1 keeps no coordinate to add noise to. So only about 0.12 of all trials jump, in orange.
      The blue line is the jumps' share of the successes. It drops to 0 after halfway, since the noise does not shrink with the population.
    claims:
      - 0.11 < mean perturbed of 1 from 10% to 70% < 0.135
      - mean perturbed_successes of 1 from start to 20% > 0.1
      - mean perturbed_successes of 1 from 60% to 70% < 0.01

  - title: Where the jumps lead
    runs:
      - ilshade-rsp(repair_perturbed=off, name=jumps unrepaired)
      - ilshade-rsp(name=jumps repaired)
      - lshade-rsp(name=no jumps)
    look: convergence
    text: On this function the paper reports an error of 22.7, against 58.6 without jumps. A jump can leave the box of allowed points. One run here repairs such jumps by bringing them back, and one does not.
    predict: Which runs come close to the paper's 22.7?
    choices: [Both that jump, Only the unrepaired one, None]
    correct: 2
    until: end
    answer: It ends at 22, with its best point outside the box, as the legend says. The other two end at 58.6.
    claims:
      - 20 < error of 1 < 24.5
      - outside_box of 1 = 1
      - 58.5 < error of 2 < 58.7
      - 58.5 < error of 3 < 58.7

  - title: Ask where the points are
    text: The box is part of the problem. It might say that a wall cannot be thinner than 0.
    ask: Do these runs show that jumps make a better algorithm? What would you ask the authors to report?
    hints: Were all three runs allowed the same points?
    explanation: They do not. The unrepaired run solved another problem, and inside the box the jumps gained nothing here. Ask how points outside the box are handled, and for the best points themselves.
