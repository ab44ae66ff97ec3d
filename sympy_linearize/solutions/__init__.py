"""What an answer is: its type, its readable form, the fitter for data and the gate. It knows no method."""
