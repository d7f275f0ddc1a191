format: 1
choose: outcome
mistakes: none
attributes:
  frame:
    order: [carbon, [steel, aluminium]]
    amounts: {cost: {carbon: 900, steel: 300, aluminium: 400}}
  brakes:
    order: [disc, rim]
    amounts: {cost: {disc: 200, rim: 50}}
require:
  budget: total(cost) <= 1000
  stock: frame != aluminium
constraints:
  frame_first: pi(frame) >= 0.4
