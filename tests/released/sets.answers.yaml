# Written by ucp-opt. To withdraw an answer, set its status to undone.
format: 1
answers:
- name: actions_1
  question: actions_d58595
  kind: actions
  text: 'Which would you choose? A: P + R (a: 16 in all, b: 3 in all). B: Q + R (a: 6 in all, b: 12 in all).'
  answer: A
  constraint: ev(P) + ev(R) >= ev(Q) + ev(R)
  status: answered
  time: '2026-12-24T11:27:31+00:00'
  meaning: 9361908f755b750d
  prompt: Which would you choose?
  options: {A: 'P + R (a: 16 in all, b: 3 in all)', B: 'Q + R (a: 6 in all, b: 12 in all)'}
