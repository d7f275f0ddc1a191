# Orders, words for people, counts, requirements, mistakes and the keys of a catalogue.
format: 1
title: Choosing a laptop
mistakes: {blur: 4%, slips: 6%}
catalog:
  file: laptops.csv
  name: [maker, model]
  header: 2
  transpose: false
  merged: fill
  empty: {touch: no}
  ignore_rows: [Average]
  keep_rows: [Birch Best]
attributes:
  price: {label: Price, unit: €, description: With tax, values: {800: 1, 2000: 0}}
  memory: {unit: GB, order: [32, 16, 8], shape: concave}
  touch: {order: [yes, no]}
  survives:
    parents: [touch]
    order: [yes, no]
    rows:
      - {when: {touch: no}, values: {yes: 1, no: 0}}
actions:
  Used: {price: 800, memory: 12, touch: no, survives: {yes: 6 of 10}}
columns:
  seller: {Used: friend}
require:
  budget: price <= 1500
  trusted: if seller in (online, friend) then not price > 1200
constraints:
  enough: step(memory=16) >= 0.05
