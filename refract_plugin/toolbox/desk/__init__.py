"""What the planner's desk does, without a window. docs/desk.md tells how it is used.

`planner` and `whole_network` do the science, and run on the thread where that is safe. The others
run on any thread, and all but `sketch` load without the scientific packages.
"""
