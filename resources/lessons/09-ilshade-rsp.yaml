format: 1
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
    text: |
      In jSO, every member is as likely as any other to be r1 or r2. LSHADE-RSP (Stanovov et al. 2018) picks better members more often. These two runs, on a narrow bowl, differ only in that.
    predict: Which is lower halfway through?
    choices: [By rank, Uniform]
    correct: 1
    until: 50%
    zoom: 50%
    answer: Its trials succeed more often, too. Choosing by rank is one more kind of greed.
    claims:
      - error of 1 < error of 2
      - mean success_rate of 1 > mean success_rate of 2

  - title: A jump to make up for it
    runs: ilshade-rsp
    function: cec2017:4
    dim: 30
    budget: 300000
    look: signals, convergence
    until: end
    text: |
      iLSHADE-RSP (Choi and Ahn 2021) lets each trial jump, with chance 0.2: the coordinates that it inherits from its target get Cauchy noise. Such noise is mostly small, but now and then very large.
      Early on, over a tenth of all successes are such jumps. Near the end almost none are, since the noise does not shrink with the population.
    claims:
      - 0.1 < mean perturbed of 1 < 0.21
      - mean perturbed_successes of 1 from start to 20% > 0.1
      - mean perturbed_successes of 1 from 80% to end < 0.01

  - title: Where the jumps lead
    runs:
      - ilshade-rsp(repair_perturbed=off, name=jumps unrepaired)
      - ilshade-rsp(name=jumps repaired)
      - lshade-rsp(name=no jumps)
    look: convergence
    text: |
      On this function the paper reports an error of 22.7, against 58.6 without jumps. A jump can leave the box. One run here brings such jumps back inside, and one does not.
    predict: Which runs come close to the paper's 22.7?
    choices: [Both that jump, Only the unrepaired one, None]
    correct: 2
    until: end
    answer: |
      Its best point lies outside the box, as the legend says. Kept inside, the jumps gain nothing here. Before you trust a result, ask where its points are.
    claims:
      - 18 < error of 1 < 27
      - outside_box of 1 = 1
      - 58 < error of 2 < 65
      - 58 < error of 3 < 65
