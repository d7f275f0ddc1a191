# A town's capital budget: which projects to fund. The figures are made up.
format: 1
title: The capital budget
choose: several
catalog: projects.csv
attributes:
  residents: {label: Residents served, values: {0: 0, 10000: 1}}
  jobs: {label: Jobs, values: {0: 0, 100: 1}}
  co2: {label: CO2 saved, unit: t/yr, values: {0: 0, 1000: 1}}
require:
  budget: total(cost) <= 7000
  fair: count(district == north) >= 1 and count(district == south) >= 1
  access: if chosen(station) then chosen(bridge)
constraints:
  people_first: pi(residents) >= 0.5 * pi(co2)
