"""Technical drawing, whatever the file format.

Draw with a `Pen` on a `Canvas`, which keeps texts off each other. A finished canvas is a `Figure`; figures are
composed with `beside`, `stacked` and `flowed`, and written by a back end such as `svg`.
"""
