format: 2
title: Reading a comparison
steps:
  - title: A suite of functions
    runs: jso(pop_size=20)
    function: cec2017:8
    dim: 2
    budget: 2000
    look: population
    text: |
      Papers compare algorithms on the suites of a conference, CEC. That of 2017 has 30 functions, and this is F8.
      It is Rastrigin's function, moved and turned. So it does not help to guess the centre, or to search along the axes.

  - title: From easy to hard
    function: cec2017:21
    text: |
      F1 to F3 have one valley, and F4 to F10 have more. F11 to F20 give different coordinates different shapes. F21 to F30 blend several landscapes, as this one does.
      The rules are the same for all. Each algorithm gets 51 runs, with 10,000 evaluations for each dimension.

  - title: The rank-sum test
    runs: [jso, de]
    function: cec2017:5
    dim: 10
    budget: 100000
    look: convergence
    at: end
    seeds: 5
    text: |
      On five seeds each, jSO ends at 1, 1, 1, 1 and 2, and classic DE at 20, 22, 24, 27 and 28. Number all ten from the lowest. jSO gets the ranks 1 to 5, whose sum is the least possible.
      There are 252 ways to pick 5 ranks out of 10, and if the two were alike, each would be as likely. Only 2 are so one-sided. That chance, 2 / 252 = 0.008, is called the p value. It has nothing to do with p-best.
      Below 0.05, a table prints + or −, and otherwise =.
    claims:
      - 0.5 < error of 1 < 2.5 on all 5 seeds
      - 19.5 < error of 2 < 28.5 on all 5 seeds

  - title: Means and ranks
    seeds: 5
    text: A table prints means, but its signs come from ranks. Leave the plot aside, and suppose that A's errors are 1, 2, 3, 4 and 900, and B's are 5, 6, 7, 8 and 9.
    ask: Which has the lower mean, and which the lower sum of ranks? Which would you use?
    hints: A's ranks are 1, 2, 3, 4 and 10.
    explanation: B's mean is 7 and A's is 182, but A's ranks add up to 20 and B's to 35. With p = 0.15, the sign is =. Use A if you can run it several times, and B if you have one try.

  - title: Make a table
    runs: [jso, l-shade, de]
    at: end
    seeds: 11
    text: Each cell of a table is a mean error and its standard deviation. The best mean is in bold, and the signs speak for the first algorithm. So a + in classic DE's column says that jSO beats it.
    try: Open the experiment and press Start.
    experiment: cec2017:1, cec2017:3-6
    ask: Find a row in which all three reach 0. Are the three equally good on that function?
    hints: Click the row, and look at the plot below the table.
    explanation: On F1 all reach 0, but after different numbers of evaluations. A table of final errors does not show speed.

  - title: What the budget hides
    runs: ["jso(name=usual size)", jso]
    start_from: 2
    until: end
    sliders: pop_size
    text: A table reports one moment, the end. jSO is tuned for that moment. You may be able to afford only a tenth as much.
    try: Find a size that halves jSO's error after 10,000 evaluations. Then look at how it ends.
    goal: error at 10% < 0.5 * error of 1 at 10% on 7 of 10 seeds
    may_change: pop_size
    solution: jso(pop_size=20)
    hints: Fewer members get more generations out of the first 10,000 evaluations.
    explanation: With few members, such as 20, jSO leads early and loses in the end. Another budget would give another table.

  - title: Twenty-nine chances
    runs: [jso, dish]
    function: cec2017:10
    at: end
    seeds: 11
    text: The solid lines are one seed, but the bands overlap, so these two are hard to tell apart. Suppose that two algorithms are exactly alike, and you test them on 29 of the suite's functions at the 0.05 level.
    ask: How many signs + or − do you expect? What else would you check before believing a table?
    hints: Each test has a chance of 0.05 of a false alarm.
    explanation: One or two, by luck alone. So one + proves little. Check too that the budgets were equal, that the points stayed in the box, that the rivals were tuned as well, and that the gap is large enough to matter. That ends the course. To go on, press F1 and read Debugging or Your own rule.
