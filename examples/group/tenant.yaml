# Made-up answers about flats.yaml, from someone who minds the rent and wants room.
format: 1
answers:
  - {name: mill_or_canal, text: "Old Mill or Canal Street?", answer: Old Mill, constraint: ev(Old Mill) >= ev(Canal Street)}
  - {name: hill_or_station, text: "Hilltop or Station Road?", answer: Hilltop, constraint: ev(Hilltop) >= ev(Station Road)}
  - {name: rent_or_commute, text: "Pay €100 more to save 30 minutes?", answer: "no", constraint: "u(best, commute=45) >= u(best, rent=1000)"}
