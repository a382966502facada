"""Laws fitted to observed lives, by maximum likelihood."""
