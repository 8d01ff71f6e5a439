"""Look names up, call the engine, assemble the answer. Nothing here keeps state."""
