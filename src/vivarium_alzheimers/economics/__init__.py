"""Costs, QALYs and decisions.

A scenario's `amounts` times the `prices` in force give its `costs_and_qalys`, which a `valuation`
holds, and from which comes its `budget`. A `request` names the `strategies` to compare. They are
valued `by_equations` or `by_simulation`; `finished` chooses for a folder's results. Either way the
answer is an `appraisal`, with its `frontier`, and `tables` lays it out.
"""
