"""How results are shown: numbers, tables and summaries. Nothing here computes."""
