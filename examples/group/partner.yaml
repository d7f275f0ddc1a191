# Made-up answers about flats.yaml, from someone who dreads the commute.
format: 1
answers:
  - {name: mill_or_canal, text: "Old Mill or Canal Street?", answer: Canal Street, constraint: ev(Old Mill) <= ev(Canal Street)}
  - {name: hill_or_station, text: "Hilltop or Station Road?", answer: Station Road, constraint: ev(Hilltop) <= ev(Station Road)}
  - {name: rent_or_commute, text: "Pay €400 more to save 20 minutes?", answer: "yes", constraint: "u(best, commute=35) <= u(best, rent=1300)"}
