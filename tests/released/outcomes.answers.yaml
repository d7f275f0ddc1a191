# Written by ucp-opt. To withdraw an answer, set its status to undone.
format: 1
answers:
- name: actions_1
  question: actions_241533
  kind: actions
  text: 'Which would you choose? A: steel/disc (frame: steel, brakes: disc). B: carbon/rim (frame: carbon, brakes: rim).'
  answer: A
  constraint: u(frame=steel, brakes=disc) >= u(frame=carbon, brakes=rim)
  status: answered
  time: '2026-12-24T11:27:31+00:00'
  meaning: 869fca0610d33bdd
  prompt: Which would you choose?
  options:
    A: 'steel/disc (frame: steel, brakes: disc)'
    B: 'carbon/rim (frame: carbon, brakes: rim)'
