"""Pictures of the state, on canvases."""
