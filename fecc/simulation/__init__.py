"""The paper's models and its Monte Carlo study."""
