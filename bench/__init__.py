"""Measures riparian beside its goals and its peers. Start it with `bench/run`."""
