"""rho_stable of one series with another some days later."""
