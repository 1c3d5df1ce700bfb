"""Says which estimator to use for a graph and an accuracy, and where a newcomer stands.

`published` opens the trials that come with centrabench, `advice` turns the judge's verdicts into
what to do, and `page` shows that, for `league`. `places` ranks the newcomers of `run --enter`.
"""
