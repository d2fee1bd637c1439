"""matplotlib figures, and the one palette that they share with the widgets."""
