"""Questions for a respondent who makes mistakes: those that teach most despite the noise."""
