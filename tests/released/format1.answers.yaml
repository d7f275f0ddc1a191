# Written by ucp-opt. To withdraw an answer, set its status to undone.
format: 1
answers:
- name: tradeoff_1
  question: tradeoff_0d44f9
  kind: tradeoff
  text: 'Suppose support = on site. Which do you prefer, all else being equal? A: quality = fair, lead time = 10, for sure. B: a 50% chance of (quality = high, lead time = 30), otherwise (quality = fair, lead time = 30).'
  answer: A
  constraint: u(quality=fair, support=on site, lead time=10, price=40) >= 0.5 * u(quality=high, support=on site, lead time=30, price=40) + 0.5 * u(quality=fair, support=on site, lead time=30, price=40)
  status: answered
  time: '2026-12-21T14:47:40+00:00'
  meaning: dcea0dc57753960f
- name: tradeoff_2
  question: tradeoff_da762a
  kind: tradeoff
  text: 'Suppose quality = high, lead time = 30. Which do you prefer? A: support = remote, price = 90, for sure. B: a 75% chance of (support = on site, price = 40), otherwise (support = none, price = 90).'
  answer: about the same
  constraint: -5.7 <= u(quality=high, support=remote, lead time=30, price=90) - 0.75 * u(quality=high, support=on site, lead time=30, price=40) - 0.25 * u(quality=high, support=none, lead time=30, price=90) <= 5.7
  status: same
  time: '2026-12-21T14:47:40+00:00'
  meaning: 189bb8af1d39c9a1
- name: tradeoff_3
  question: tradeoff_538c2a
  kind: tradeoff
  text: 'Suppose lead time = 2. Which do you prefer, all else being equal? A: quality = fair, support = on site, for sure. B: a 40% chance of (quality = high, support = remote), otherwise (quality = fair, support = none).'
  status: skipped
  time: '2026-12-21T14:47:40+00:00'
- name: tradeoff_4
  question: tradeoff_1cbbf4
  kind: tradeoff
  text: 'Suppose lead time = 10. Which do you prefer, all else being equal? A: quality = fair, support = on site, for sure. B: a 49% chance of (quality = high, support = remote), otherwise (quality = fair, support = none).'
  answer: B
  constraint: u(quality=fair, support=on site, lead time=10, price=40) <= 0.49 * u(quality=high, support=remote, lead time=10, price=40) + 0.51 * u(quality=fair, support=none, lead time=10, price=40)
  status: undone
  time: '2026-12-21T14:47:41+00:00'
  meaning: dcea0dc57753960f
