"""The tidier: all that rewrites a solution to read better. It comes before the gate, but for numbering and rounding.

- The constants take up what they can (``absorption``), and are exchanged for better ones (``natural_constants``).
- A function gets its shortest form (``shortening``, ``waves``, ``logarithms``, ``common_factors``, ``parametric``), and
  one that is real at the data (``real_forms``).
- Branches that repeat are dropped (``repeats``), and ``decimals`` come last.
"""
