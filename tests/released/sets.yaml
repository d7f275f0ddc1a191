format: 1
choose: several
mistakes: typical
attributes:
  a: {values: {0: 0, 10: 1}}
  b: {values: {0: 0, 10: 1}}
actions:
  P: {a: 10, b: 0}
  Q: {a: 0, b: 9}
  R: {a: 6, b: 3}
columns:
  cost: {P: 4, Q: 4, R: 3}
require:
  budget: total(cost) <= 8.5
  size: 1 <= count() <= 2 and count(cost < 4) <= 1
  liked: not chosen(P) or count() > 1
