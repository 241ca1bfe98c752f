format: 2
title: Why one run proves nothing
steps:
  - title: A clear winner
    runs: [jso, dish]
    function: cec2017:10
    dim: 10
    seed: 1
    look: convergence
    until: end
    text: The same function, the same budget and the same first members. DISH ends ten times lower than jSO. That would make a fine slide.
    claims: 8 * error of 2 < error of 1 < 13 * error of 2

  - title: Another seed
    seed: 4
    text: A seed fixes a run's random numbers. The last step used seed 1. This one uses seed 4, which was picked to make a point.
    predict: Who wins now?
    choices: [DISH again, jSO]
    correct: 2
    until: end
    answer: And just as clearly. By choosing the seed, you could show either to be the better one.
    claims: 8 * error of 1 < error of 2

  - title: Twenty-five seeds
    seed: 1
    at: end
    seeds: 25
    text: The solid lines, and the errors below the plot, are still seed 1 alone. Look past them. The dashed lines are the medians of 25 seeds, and each band holds the middle half of the runs. At the end, each median lies inside the other's band. These runs give no reason to prefer either.
    claims:
      - q1 error of 2 < q2 error of 1 < q3 error of 2
      - q1 error of 1 < q2 error of 2 < q3 error of 1

  - title: A real difference
    runs: [jso, de]
    at: end
    seeds: 25
    text: Against classic DE the bands end far apart. This is what a real difference looks like, though it is still only one function.
    claims: 5 * q3 error of 1 < q1 error of 2

  - title: More functions
    runs: [jso, dish]
    at: end
    seeds: 11
    text: An experiment repeats the runs on several functions, and makes a table. Its rows F5 to F10 are test functions, and a cell is a mean error ± its spread. A sign + or − marks a difference that luck is unlikely to explain, and = one that it may.
    try: Open the experiment, which compares jSO with DISH on six functions, and press Start.
    experiment: cec2017:5-10
    ask: On how many functions do the two differ? What would you write about them in a paper?
    hints: Count the signs, and not the bold means. One of two means is nearly always lower.
    explanation: All or nearly all the signs are =. Write that these runs found no clear difference in ten dimensions, which is not to say that there is none.
