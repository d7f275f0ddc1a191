# A product configurator: the best bicycle that can be built for the money. The prices are made up.
format: 1
title: Building a bicycle
choose: outcome
attributes:
  frame:
    order: [carbon, aluminium, steel]
    amounts: {cost: {carbon: 1300, aluminium: 550, steel: 400}}
  drive:
    order: [electric, belt, chain]
    amounts: {cost: {electric: 1100, belt: 350, chain: 120}}
  gears:
    parents: [drive]
    order: [derailleur, hub, single]
    rows:
      - {when: {drive: electric}, order: [hub, derailleur, single]}
    amounts: {cost: {derailleur: 220, hub: 300, single: 20}}
  brakes:
    order: [disc, rim]
    amounts: {cost: {disc: 240, rim: 60}}
  tyres:
    parents: [frame]
    order: [wide, narrow]
    rows:
      - {when: {frame: carbon}, order: [narrow, wide]}
    amounts: {cost: {wide: 110, narrow: 80}}
require:
  budget: total(cost) <= 2200
  belt: not (drive == belt and gears == derailleur)
  stopping: if drive == electric then brakes == disc
constraints:
  motor: u(best) - u(best, drive=belt) >= 0.1
  weight: 0.1 <= u(best) - u(best, frame=steel) <= 0.5
  safety: pi(brakes) >= 0.1
