"""Reading files as people save them. `read_series` finds one series, and `read_table` all."""
