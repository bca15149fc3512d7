"""Costs, QALYs and decisions: values applied to finished results, so a price reruns nothing."""
