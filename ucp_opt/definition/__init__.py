"""What a problem says: its actions, its questions and the meaning of its terms."""
