"""What is being edited, and what gestures do to it. Nothing here draws, so it needs no browser."""
