"""What the workflow needs: its config, its plan and the bodies of its jobs. Rules only declare."""
