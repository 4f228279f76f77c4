"""Statistics alone: arrays go in and numbers come out. Nothing here searches or writes words."""
