format: 1
title: Why one run proves nothing
steps:
  - title: A clear winner
    runs: [jso, dish]
    function: cec2017:10
    dim: 10
    seed: 1
    look: convergence
    until: end
    text: |
      The same function, the same budget and the same first members. DISH ends over five times lower than jSO. That would make a fine slide.
    claims: 5 * error of 2 < error of 1

  - title: Another seed
    seed: 4
    text: A seed fixes a run's random numbers. The last step used seed 1. This one uses seed 4, which was picked to make a point.
    predict: Who wins now?
    choices: [DISH again, jSO]
    correct: 2
    until: end
    answer: And by over five times, too. By choosing the seed, you could show either to be the better one.
    claims: 5 * error of 1 < error of 2

  - title: Twenty-five seeds
    seed: 1
    at: end
    seeds: 25
    text: |
      The dashed lines are the medians of 25 seeds, and each band holds the middle half of the runs. At the end, each median lies inside the other's band. These runs give no reason to prefer either.
    claims:
      - q1 error of 2 < q2 error of 1 < q3 error of 2
      - q1 error of 1 < q2 error of 2 < q3 error of 1

  - title: A real difference
    runs: [jso, de]
    at: end
    seeds: 25
    text: |
      Against classic DE the bands end far apart. This is what a real difference looks like, though it is still only one function.
      The papers use 51 runs on about 30 functions, and a statistical test on each.
    try: Open the Experiments tab, and compare jSO with DISH on the whole of cec2017.
    claims: 5 * q3 error of 1 < q1 error of 2
