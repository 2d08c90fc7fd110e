"""Seeded problems, each solved by riparian and by HiGHS on a model that shares no code with it."""
