"""What the notebook commands share: generating, running and inspecting notebooks."""
