from contextlib import ExitStack

import pytest

from tests.web.visitors import serving

TRIP = """\
title: Which trip?
attributes:
  fare: {values: {100: 1, 500: 0}, label: Return fare, unit: €}
  hours: {values: {1: 1, 9: 0}, label: Travel time, unit: h, description: From door to door.}
  seat: {order: [wide, plain, none]}
actions:
  plane: {fare: 480, hours: 2, seat: plain}
  train: {fare: 300, hours: 5, seat: wide}
  coach: {fare: 120, hours: 9, seat: plain}
  ferry: {fare: 200, hours: 4, seat: none}
questions:
  cheap:
    text: Which matters more?
    answers:
      money: pi(fare) >= pi(hours)
      time: pi(fare) <= pi(hours)
"""


@pytest.fixture
def trip(tmp_path):
    (path := tmp_path / "trip.yaml").write_text(TRIP, encoding="utf-8")
    return path


@pytest.fixture
def serve():
    """Starts servers, which stop when the test ends."""
    with ExitStack() as stack:
        yield lambda *arguments: stack.enter_context(serving(*arguments))
