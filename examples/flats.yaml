# The flats and the preferences are made up.
format: 1
title: Which flat?
catalog: flats.csv
attributes:
  rent:
    values: {900: 1, 1300: 0.7, 1700: 0}
  commute:
    values: {15: 1, 60: 0}
  size:
    values: {40: 0, 70: 0.8, 100: 1}
  floor:
    values: {upper: 1, ground: 0}
constraints:
  rent_comes_first: u(best, rent=1700) <= u(best, size=40)
  floor_is_minor: pi(floor) <= 10%
