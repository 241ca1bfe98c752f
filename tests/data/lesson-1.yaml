format: 1
title: Über die Kante
steps:
  - title: A ridge
    runs:
      - de(F=0.3, name=small F)
      - jso
    formula: x y
    bounds: 0:1
    constraints: x + y <= 1
    maximise: yes
    dim: 2
    budget: 1000
    seed: 7
    at: generation 1
    until: 50%
    zoom: 600 evaluations
    look: population, convergence
    text: |
      One <b>paragraph</b>.
      And another.
    predict: Where is the top?
    choices: [Inside, On the edge]
    correct: 2
    answer: At a quarter.
    claims: 0.24 < error of 2 <= 0.25
  - title: One trial
    text: Look.
    member: 3
    slot: 1
    phase: mutate
    follow: yes
    look: [trial]
    claims: 1 <= trial_crossed of 1 <= 2
  - title: Seeds
    text: Again.
    function: sphere
    seeds: 3
    at: end
    try: More.
    claims:
      - q1 error of 2 <= q3 error of 2
