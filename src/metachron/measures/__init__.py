"""What phases at given places and times show, whether they were simulated or filmed. Waves are φ ≈ ωt − k·x."""
