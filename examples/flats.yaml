# The flats and the preferences are made up.
format: 1
title: Which flat?
catalog: flats.csv
mistakes: typical
attributes:
  rent:
    label: Monthly rent
    unit: €
    values: {900: 1, 1700: 0}
  commute:
    label: Commute
    unit: min
    values: {15: 1, 60: 0}
  size:
    label: Size
    unit: m²
    order: [100, 70, 40]
    shape: concave
  floor:
    label: Floor
    order: [upper, ground]
constraints:
  rent_comes_first: u(best, rent=1700) <= u(best, size=40)
  floor_is_minor: pi(floor) <= 10%
