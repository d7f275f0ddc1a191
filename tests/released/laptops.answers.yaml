# Written by ucp-opt. To withdraw an answer, set its status to undone.
format: 1
threshold: 0.1%
answers:
- name: tradeoff_1
  question: tradeoff_a79bb6
  kind: tradeoff
  text: 'Which do you prefer, all else being equal? A: Price: €1,400, memory: 32 GB. B: Price: €800, memory: 8 GB.'
  status: skipped
  time: '2026-12-24T11:27:31+00:00'
  prompt: Which do you prefer, all else being equal?
  options: {A: 'Price: €1,400, memory: 32 GB', B: 'Price: €800, memory: 8 GB'}
- name: actions_1
  question: actions_7ef048
  kind: actions
  text: 'Which would you choose? A: Alder 15 (Price: €1,400, memory: 32 GB, survives: yes (90 in 100) or no (10 in 100)). B: Birch Best (Price: €1,100, memory: 16 GB, survives: yes (80 in 100) or no (20 in 100)).'
  answer: about the same
  constraint: -0.0005 <= ev(Alder 15) - ev(Birch Best) <= 0.0005
  status: same
  time: '2026-12-24T11:27:31+00:00'
  meaning: f0e5ae2c1b84f82b
  prompt: Which would you choose?
  options:
    A: 'Alder 15 (Price: €1,400, memory: 32 GB, survives: yes (90 in 100) or no (10 in 100))'
    B: 'Birch Best (Price: €1,100, memory: 16 GB, survives: yes (80 in 100) or no (20 in 100))'
- name: tradeoff_2
  question: tradeoff_735a1b
  kind: tradeoff
  text: 'Which do you prefer, all else being equal? A: Price: €2,000, memory: 32 GB. B: Price: €800, memory: 8 GB.'
  answer: A
  constraint: u(price=2000, memory=32, touch=no, survives=no) >= u(price=800, memory=8, touch=no, survives=no)
  status: undone
  time: '2026-12-24T11:27:31+00:00'
  meaning: 869fca0610d33bdd
  prompt: Which do you prefer, all else being equal?
  options: {A: 'Price: €2,000, memory: 32 GB', B: 'Price: €800, memory: 8 GB'}
- name: tradeoff_3
  question: tradeoff_735a1b
  kind: tradeoff
  text: 'Which do you prefer, all else being equal? A: Price: €2,000, memory: 32 GB. B: Price: €800, memory: 8 GB.'
  answer: B
  constraint: u(price=2000, memory=32, touch=no, survives=no) <= u(price=800, memory=8, touch=no, survives=no)
  status: answered
  time: '2026-12-24T11:27:31+00:00'
  meaning: 869fca0610d33bdd
  prompt: Which do you prefer, all else being equal?
  options: {A: 'Price: €2,000, memory: 32 GB', B: 'Price: €800, memory: 8 GB'}
- name: price
  question: price
  kind: stated
  text: How much does price matter?
  answer: much
  constraint: pi(price) >= 0.5
  status: answered
  time: '2026-12-24T11:27:31+00:00'
  meaning: 88241306ab8894be
  constraint_of: much
- name: price_2
  question: price
  kind: stated
  text: How much does price matter?
  answer: much
  constraint: pi(price) >= 0.5
  status: answered
  time: '2026-12-24T11:27:31+00:00'
  meaning: 88241306ab8894be
  constraint_of: much
- name: price_3
  question: price
  kind: stated
  text: How much does price matter?
  answer: little
  constraint: pi(price) <= 0.2
  status: answered
  time: '2026-12-24T11:27:31+00:00'
  meaning: 88241306ab8894be
  constraint_of: little
