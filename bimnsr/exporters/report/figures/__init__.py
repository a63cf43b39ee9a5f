"""The figures of the report, in millimetres of paper."""
