"""An assessment as pure data: its paper, candidates, attempts and policy."""
