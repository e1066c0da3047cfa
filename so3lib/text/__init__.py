"""How results are written out: numbers, tables and summaries. Nothing here computes."""
