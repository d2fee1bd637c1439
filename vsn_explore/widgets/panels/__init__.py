"""Groups of controls. Each reads the bench to show it, and posts actions that change it."""
