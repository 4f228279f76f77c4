"""The fast strategy: a schedule hands tasks to workers, and most tasks are compiled dives.

Start at `strategy`, and go on to `schedule`, `tasks` and `dive.loop`.
"""
