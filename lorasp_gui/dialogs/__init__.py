"""Messages, questions, the manual and About."""
