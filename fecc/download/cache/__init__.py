"""What is held under data/, which days it serves, and which are due. It knows no service."""
